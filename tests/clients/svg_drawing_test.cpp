#include <fmt/format.h>
#include <gtest/gtest.h>

#include <numbers>

#include "plotd/clients/readers/readers.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/geometry/notation.hpp"
#include "plotd/protocol/limits.hpp"
#include "svg_plot.hpp"

namespace plotd::svg_test {
namespace {

std::string layer(const std::string& label, const std::string& content) {
    return "<g inkscape:groupmode='layer' inkscape:label='" + label + "'>" + content + "</g>";
}

TEST(SvgShapes, StraightShapesKeepTheirCorners) {
    expect_strokes({
        {"<polyline points='1,2 3 4,5-6'/>", "1,2 3,4 5,-6"},
        {"<polygon points='0,0 4,0 4,3'/>", "0,0 4,0 4,3 0,0"},
        {"<rect x='1' y='2' width='3' height='4'/>", "1,2 4,2 4,6 1,6 1,2"},
        {"<rect width='9' height='1' style='width:2px'/>", "0,0 2,0 2,1 0,1 0,0"},
        {"<rect width='0' height='4'/><circle r='-1'/>", ""},
        {path("m1 1 2 0v2H1zl5 5"), "1,1 3,1 3,3 1,3 1,1 | 1,1 6,6"},
        {path("M.5.5+1e1-2.E0M7 7"), "0.5,0.5 10,-2"},
        {path("M0 0A0 5 0 0 0 3 4"), "0,0 3,4"},
    });
}

TEST(SvgShapes, RoundShapesAreOneStrokeOfExactLength) {
    constexpr double pi = std::numbers::pi;
    const std::vector<std::pair<std::string, double>> cases{
        {"<circle cx='50' cy='50' r='10'/>", 20 * pi},
        {"<ellipse ry='10'/>", 20 * pi},
        {"<rect width='30' height='20' rx='5'/>", 60 + 10 * pi},
        {"<rect width='20' height='20' rx='99'/>", 20 * pi},
        {path("M10 0A10 10 0 0 1 0 10"), 5 * pi},
        {path("M10 0a10 10 30 11-10 10h1"), 15 * pi + 1},
        {path("M0 0A1 1 0 0 0 20 0"), 10 * pi},
        {path("M0 0A1e15 1e15 0 0 0 20 0"), 20},
    };
    for (const auto& [content, length] : cases) {
        const Plot plot(content);
        EXPECT_EQ(plot.canvas.strokes.size(), 1) << content;
        EXPECT_GT(plot.canvas.curves, 0) << content;
        EXPECT_NEAR(plot.canvas.length(), length, 1e-3) << content;
    }
}

TEST(SvgShapes, AnArcTurnsTheWayOfItsFlagAndEndsOnItsEndPoint) {
    const Plot plot(path("M20 50A20 10 90 0 1 40 50"));
    const std::vector<PagePoint>& points = plot.canvas.strokes.at(0).points;
    EXPECT_NEAR(points[points.size() / 2].x, 30, 1e-9);
    EXPECT_NEAR(points[points.size() / 2].y, 30, 1e-9);
    EXPECT_EQ(points.back(), Plot(path("M0 0 40 50")).canvas.strokes.at(0).points.back());
}

TEST(SvgShapes, SmoothCurvesMirrorOnlyTheirOwnKind) {
    const Cases cases{
        {"M0 0C1 2 3 4 5 4s3 1 4 4", "M0 0C1 2 3 4 5 4C7 4 8 5 9 8"},
        {"M0 0Q1 2 3 2T6 6", "M0 0Q1 2 3 2Q5 2 6 6"},
        {"M0 0Q1 2 3 2S5 5 6 6", "M0 0Q1 2 3 2C3 2 5 5 6 6"},
    };
    for (const auto& [smooth, full] : cases) {
        EXPECT_EQ(Plot(path(smooth)).strokes(), Plot(path(full)).strokes()) << smooth;
    }
}

TEST(SvgShapes, APathIsDrawnUpToItsFaultWhoseLineIsNamed) {
    for (const char* fault : {"L5", "X", "Lnan 1", "L1e999 1", "A1 1 0 2 0 5 5", "L,1 1"}) {
        const Plot plot(path(fmt::format("M0 0\r\n1 1\r\n{}L9 9", fault)));
        EXPECT_EQ(plot.strokes(), "0,0 1,1") << fault;
        EXPECT_TRUE(plot.warnings.at(0).starts_with("f:3: paths with a fault")) << fault;
    }
}

TEST(SvgShapes, ASubpathWithoutLengthIsADotIfItHasCaps) {
    expect_strokes({
        {"<path d='M1 1zM2 2h0M3 3' stroke-linecap='round'/>", "1,1 1,1 | 2,2 2,2"},
        {path("M1 1zM2 2h0"), ""},
    });
}

TEST(SvgShapes, StraightShapesShareABatch) {
    const Plot plot("<rect width='1' height='1' transform='rotate(5)'/>" + path("M0 0h1v1z"));
    EXPECT_EQ(plot.canvas.batches, 1);
}

TEST(SvgShapes, AFrameThatRoundingPutsOffThePageIsOnItsEdge) {
    const Plot plot(path("M-.0001 0 200.0001 100.0001"));
    EXPECT_EQ(plot.canvas.strokes.at(0).points, (std::vector<PagePoint>{{0, 0}, {200, 100}}));
}

TEST(SvgCoordinates, TransformsAndUnitsPlaceTheLine) {
    expect_strokes({
        {line("transform='translate(1,2)scale(2)'"), "1,2 21,2"},
        {line("transform='rotate(90 10 0)'"), "10,-10 10,0"},
        {line("transform='skewY(45) matrix(1 0 0 1 1 0)'"), "1,1 11,11"},
        {line("transform='scale(9)' style='transform:translateY(50%) rotate(.25turn)'"),
         "0,50 0,60"},
        {line("transform='scale(.5)' transform-origin='bottom right'"), "100,50 105,50"},
        {line("transform='scale(2) wrong(1)'"), "0,0 10,0"},
        {line("transform='scale(0)'"), ""},
        {"<line x1='1in' y1='6pt' x2='1PC' y2='2.54cm'/>", "96,8 16,96"},
        {"<line x1='10%' y1='10%' x2='2em' y2='1rem' font-size='50%'/>", "20,10 16,16"},
        {"<line x2='1e300' transform='scale(1e300)'/>", ""},
    });
}

TEST(SvgCoordinates, AViewportFitsItsContent) {
    const auto fitted = [](const std::string& ratio) {
        return "<svg x='1' width='40' height='20' viewBox='-5 -5 10 10' preserveAspectRatio='" +
               ratio + "'><line x1='-5' y1='-5' x2='50%' y2='50%'/></svg>";
    };
    expect_strokes({
        {fitted(""), "11,0 31,20"},
        {fitted("none"), "1,0 41,20"},
        {fitted("xMaxYMin meet"), "21,0 41,20"},
        {fitted("xMinYMax slice"), "1,-20 41,20"},
    });
}

TEST(SvgStructure, OnlyWhatAViewerShowsIsDrawn) {
    expect_strokes({
        {"<defs>" + line("id='l'") + "</defs><use href='#l' y='1'/>", "0,1 10,1"},
        {"<use xmlns:k='http://www.w3.org/1999/xlink' k:href='#s' width='20' height='20'/>"
         "<symbol id='s' viewBox='0 0 10 10'>" +
             line() + "</symbol>",
         "0,0 20,0"},
        {"<switch><title/>" + line("systemLanguage='fr'") + line("requiredExtensions='x'") +
             line("y1='1' systemLanguage='de, en-NZ'") + line() + "</switch>",
         "0,1 10,0"},
        {"<a><s:line xmlns:s='http://www.w3.org/2000/svg' x2='1'/></a>", "0,0 1,0"},
        {"<g xmlns='urn:other'>" + line() + "</g><clipPath>" + line() + "</clipPath>", ""},
        {"<g display='none'>" + line("display='inline'") + "</g>", ""},
        {"<g visibility='hidden'>" + line("y1='1'") + line("visibility='visible'") + "</g>",
         "0,0 10,0"},
        {line("opacity='0'") + line("stroke-opacity='0%'") + line("stroke-width='0'") +
             line("stroke='transparent'") + line("stroke='none' fill='red'"),
         ""},
    });
}

TEST(SvgStructure, FillsAreOutlinedButAWhiteBackgroundIsNot) {
    const std::string white = "<rect width='100%' height='100%' fill='#fff' stroke='none'/>";
    expect_strokes({
        {"<path d='M0 0h4v3M9 9h5' stroke='none' fill='red'/>", "0,0 4,0 4,3 0,0"},
        {white + line(), "0,0 10,0"},
        {path("M1 1 2 2") + white, "1,1 2,2"},
        {line("stroke='white'"), "0,0 10,0"},
    });
}

TEST(SvgStyle, TheStrongestDeclarationWins) {
    const auto styled = [](const std::string& css, const std::string& attributes = "") {
        return "<g class='outer'><g>" + line("id='i' class='a b' k='x-y' " + attributes) +
               "</g></g><style>" + css + "</style>";
    };
    expect_colours({
        {styled("line{stroke:blue}", "stroke='red'"), "#0000ff"},
        {styled("#i{stroke:blue} .a.b{stroke:red} *{stroke:red}"), "#0000ff"},
        {styled(".b{stroke:red} /* } */ text, .a{stroke:blue}"), "#0000ff"},
        {styled("#i{stroke:red}", "style='/*;*/STROKE : blue;stroke:wrong'"), "#0000ff"},
        {styled("line{stroke:blue !important}", "style='stroke:red'"), "#0000ff"},
        {styled(".outer line{stroke:blue} .outer > line{stroke:red}"), "#0000ff"},
        {styled("[k|=x][k$='y']:first-child{stroke:blue} #i[z], #i:hover{stroke:red}"), "#0000ff"},
        {styled("@media screen{g{stroke:blue}} @media print{g{stroke:red}}"), "#0000ff"},
        {styled("g{stroke:blue} line{stroke:inherit}", "stroke='red'"), "#0000ff"},
        {styled("g{stroke:currentColor;color:red}", "color='blue'"), "#0000ff"},
        {"<defs stroke='red'>" + line("id='l'") + "</defs><use href='#l' stroke='blue'/>",
         "#0000ff"},
    });
}

TEST(SvgStyle, ColoursAreReadInEveryNotation) {
    Cases cases{
        {"#1aF", "#11aaff"},
        {"#1af8", "#11aaff"},
        {"#10203080", "#102030"},
        {"RebeccaPurple", "#663399"},
        {"rgb(300, 16, -4)", "#ff1000"},
        {"rgba(100% 0% 20% / .5)", "#ff0033"},
        {"hsl(-120deg, 100%, 50%)", "#0000ff"},
        {"hwb(120 20% 20%)", "#33cc33"},
        {"lab(54.29 80.8 69.89)", "#ff0000"},
        {"oklch(62.8% 0.2577 29.23)", "#ff0000"},
        {"color(srgb 0 .2 1)", "#0033ff"},
        {"#123456 icc-color(press, 0, 1)", "#123456"},
        {"url(#none) teal", "#008080"},
        {"url(#g)", "#000080"},
    };
    for (auto& entry : cases) {
        entry.first = line("stroke='" + entry.first + "'");
        entry.first +=
            "<linearGradient id='g' href='#h'/><radialGradient id='h'>"
            "<stop stop-color='white'/><stop stop-color='navy'/></radialGradient>";
    }
    expect_colours(cases);
}

TEST(SvgPens, ColoursTakePensInOrderOfFirstUseAndGiveThemNoWidth) {
    const Plot plot(line("stroke='red' stroke-width='.25' transform='scale(2)'") +
                    "<circle r='1' stroke='none' fill='blue'/>" + line("stroke='red'"));
    EXPECT_EQ(plot.pens(), "1 #ff0000 0 #ff0000, 2 #0000ff 0 #0000ff, 1 #ff0000 0 #ff0000");
}

TEST(SvgPens, LayersTakeTheirOwnNumberOrTheNextFreeOne) {
    const Plot plot(layer("sky", line() + layer("sub", line()) + layer("7", line())) +
                    layer("1 sea", line("stroke='blue'") + line()) + line("stroke='red'"));
    EXPECT_EQ(plot.pens(),
              "2 #000000 0 sky, 7 #000000 0 7, 1 #0000ff 0 1 sea, 3 #ff0000 0 #ff0000");
}

TEST(SvgPens, ALabelIsCutToValidUtf8) {
    std::string label = "\xffx";
    while (label.size() < 2 * max_label_bytes) {
        label += "é";
    }
    const std::string sent = *Plot(layer(label, line())).canvas.selections.at(0).label;
    EXPECT_TRUE(is_utf8(sent));
    EXPECT_EQ(sent.size(), max_label_bytes - 1);
}

TEST(SvgPens, AColourBeyondTheLastPenTakesTheNearest) {
    std::string content;
    for (std::uint32_t rgb = 0; rgb < max_pen_number; ++rgb) {
        content += line(fmt::format("stroke='#{:06x}'", rgb));
    }
    const Plot plot(content + line("stroke='#010005'"));
    EXPECT_EQ(plot.canvas.strokes.back().pen, 6);
    EXPECT_EQ(plot.warnings.size(), 1);
}

TEST(SvgWarnings, EachKindThatIsLeftOutIsNamedOnceWithItsCount) {
    const Cases cases{
        {line("clip-path='url(#c)'"), "clip paths"},
        {line("mask='url(#m)'"), "masks"},
        {line("filter='blur(1px)'"), "filters"},
        {line("marker-end='url(#m)'"), "markers"},
        {line("opacity='.5'"), "translucent"},
        {line("y1='wide'"), "cannot be read"},
        {"<circle r='1' fill='red'/>", "filled"},
        {"<text><textPath>a</textPath></text>", "text"},
        {"<svg clip='rect(1,2,3,4)'/>", "`clip`"},
        {"<image href='a.png'/>", "images"},
        {"<use href='a.svg#b'/>", "other files"},
        {"<style>@import 'a.css';</style>", "other files"},
        {"<style>g ! g{stroke:red}</style>", "CSS rules"},
        {"<script/>", "scripts"},
    };
    for (const auto& [content, kind] : cases) {
        const Plot plot(fmt::format("\n{0}\n{0}<g display='none'><text/></g>", content));
        ASSERT_EQ(plot.warnings.size(), 1) << content;
        const std::string& warning = plot.warnings[0];
        EXPECT_TRUE(warning.starts_with("f:2: ") && warning.ends_with("(2 in all)")) << warning;
        EXPECT_NE(warning.find(kind), std::string::npos) << warning;
    }
}

}  // namespace
}  // namespace plotd::svg_test
