#include <gmock/gmock.h>

#include "svg_plot.hpp"

namespace plotd::svg_test {
namespace {

std::string css(const std::string& rules) {
    return "<style>" + rules + "</style>";
}

TEST(SvgVariables, AreInheritedAndOverridden) {
    expect_colours({
        {css(":root{--ink:red}") + line("stroke='var(--ink)'"), "#ff0000"},
        {css("svg{--ink:red} line{stroke:VAR( --ink )}") + line(), "#ff0000"},
        {css(":root{--ink:red}") + "<g style='--ink:blue'>" + line("stroke='var(--ink)'") + "</g>",
         "#0000ff"},
        {line("style='stroke:var(--ink);--ink:red;--INK:blue'"), "#ff0000"},
        {css("line{--ink:red!important}") + line("style='--ink:blue' stroke='var(--ink)'"),
         "#ff0000"},
        {"<defs>" + line("id='a' stroke='var(--ink)'") +
             "</defs><use href='#a' style='--ink:red'/>",
         "#ff0000"},
        {line("style='--rgb:0, 0, 255' stroke='rgba(var(--rgb), 1)'"), "#0000ff"},
        {css(":root{--ink:red}") + "<linearGradient id='g'><stop stop-color='var(--ink)'/>" +
             "</linearGradient>" + line("stroke='url(#g)'"),
         "#ff0000"},
        {css("@property --ink{syntax:'*';initial-value:red}") + line("stroke='var(--ink)'"),
         "#ff0000"},
    });
}

TEST(SvgVariables, AreWorkedOutWhereTheyAreDeclared) {
    expect_colours(
        {{"<g style='--a:red;--b:var(--a)'>" + line("style='--a:blue' stroke='var(--b)'") + "</g>",
          "#ff0000"}});
}

TEST(SvgVariables, FallBackWhenTheyAreMissingOrInACycle) {
    expect_colours({
        {line("stroke='var(--a, rgb(255, 0, 0))'"), "#ff0000"},
        {line("stroke='var(--a, var(--b, red))'"), "#ff0000"},
        {line("style='--b:blue' stroke='var(--b, var(--a, red))'"), "#0000ff"},
        {line("style='--a:var(--b,blue);--b:var(--a,lime)' stroke='var(--a, red)'"), "#ff0000"},
        {line("style='--a:var(--a);--b:var(--a,lime)' stroke='var(--b, red)'"), "#00ff00"},
        {"<g style='--a:blue'>" + line("style='--a:initial' stroke='var(--a,red)'") + "</g>",
         "#ff0000"},
    });
}

TEST(SvgVariables, OneWithoutAValueUnsetsItsProperty) {
    expect_colours({
        {"<g stroke='red'>" + line("stroke='blue' style='stroke:var(--a)'") + "</g>", "#ff0000"},
        {"<g stroke='red'>" + line("stroke='blue' style='--a:3px;stroke:var(--a)'") + "</g>",
         "#ff0000"},
    });
}

TEST(SvgVariables, GiveGeometry) {
    const std::string root = css(":root{--w:4px;--n:2;--d:path('M1 1h2')}");
    expect_strokes({
        {root + "<rect width='var(--w)' style='height:calc(var(--n) * 1px)'/>",
         "0,0 4,0 4,2 0,2 0,0"},
        {root + line("style='transform:translate(var(--w), var(--w)) scale(var(--n))'"),
         "4,4 24,4"},
        {root + line("stroke-dasharray='var(--w) var(--n)'"), "0,0 4,0 | 6,0 10,0"},
        {root + "<path style='d:var(--d)'/>", "1,1 3,1"},
        {root + "<line x2='var(--n)0'/>", ""},
    });
}

TEST(SvgVariables, DrawOnTheBudget) {
    std::string rules = "--v0:1px";
    for (int i = 1; i < 60; ++i) {
        rules += fmt::format(";--v{0}:var(--v{1}) var(--v{1})", i, i - 1);
    }
    const auto read = [&](const std::string& use) {
        read_svg("<svg width='9' height='9' style='" + rules + "'>" + line(use) + "</svg>", "f",
                 {.budget = Budget().for_job(1'000'000)});
    };
    read("stroke-dasharray='var(--v3)'");
    EXPECT_THAT([&] { read("stroke-dasharray='var(--v59)'"); },
                testing::ThrowsMessage<Error>(testing::HasSubstr("work")));
}

TEST(SvgCalc, GivesLengths) {
    for (const auto& [length, end] : Cases{{"calc(2px + 3px * 2)", "8"},
                                           {"calc((2px + 3px) * 2 - 1px/2)", "9.5"},
                                           {"calc(50% - 1in)", "4"},
                                           {"CALC( 2em - -1px )", "33"},
                                           {"min(10%, 30px, 25px)", "20"},
                                           {"max(1px, calc(2px * 3))", "6"},
                                           {"clamp(5px, 1px + 1%, 9px)", "5"},
                                           {"calc(10px * cos(60deg) + 2px * sin(pi / 2))", "7"}}) {
        expect_strokes({{"<line x2='" + length + "'/>", "0,0 " + end + ",0"}});
    }
}

TEST(SvgCalc, AWrongOneIsIgnored) {
    for (const char* length : {"calc(1px +2px)", "calc(1px / 0)", "calc()", "clamp(1px, 2px)"}) {
        expect_strokes({{fmt::format("<line y2='1' x2='{}'/>", length), "0,0 0,1"}});
    }
}

TEST(SvgCalc, GivesNumbersAnglesAndColours) {
    expect_strokes({
        {line("style='transform:rotate(calc(1turn / 4)) scale(calc(1 / 2))'"), "0,0 0,5"},
        {line("opacity='calc(1 - 100%)'"), ""},
        {line("stroke-width='calc(1px - 2px)'"), ""},
        {"<line x2='1em' font-size='calc(100% + 4px)'/>", "0,0 20,0"},
        {line("transform='scale(-1)' transform-origin='calc(5% + 1px) calc(1px + 1px)'"),
         "22,4 12,4"},
    });
    expect_colours({
        {line("stroke='rgb(calc(200 + 55) 0 min(100%, 0))'"), "#ff0000"},
        {line("stroke='hsl(calc(60deg * 2), 100%, calc(25% * 2))'"), "#00ff00"},
        {line("stroke='light-dark(rgb(255, 0, 0), blue)'"), "#ff0000"},
        {line("stroke='color-mix(in srgb, currentColor 20%, blue)' color='red'"), "#3300cc"},
    });
}

TEST(SvgCss, GeometryAndTransformsAreReadFromProperties) {
    expect_strokes({
        {"<path d='M0 0h9' style='d:path(\"M1 1v2\")'/>", "1,1 1,3"},
        {"<path d='M0 0h9' style='d:none'/>", ""},
        {line("style='scale:2;translate:1px 2px;rotate:90deg'"), "1,2 1,22"},
        {"<path d='M10 10h20v10' style='transform-box:fill-box;transform-origin:center;"
         "transform:translate(50%) rotate(180deg)'/>",
         "40,20 20,20 20,10"},
    });
}

TEST(SvgCss, SelectorsChooseAmongSiblings) {
    const std::string shapes =
        "<g><path id='a' d='M1 0v1'/><line x1='2' x2='2' y2='1'/>"
        "<path class='w-1/2' d='M3 0v1'/><path d='M4 0v1'/></g>";
    for (const auto& [selector, shown] : Cases{{"line + path", "3"},
                                               {"#a ~ path", "34"},
                                               {":nth-child(2n)", "24"},
                                               {":nth-child(odd)", "13"},
                                               {":nth-last-child(-n + 2)", "34"},
                                               {"path:nth-of-type(2)", "3"},
                                               {":only-of-type", "2"},
                                               {":not(line, #a)", "34"},
                                               {":is(line, #a)", "12"},
                                               {":has(+ line)", "1"},
                                               {"g:has(> line) > :last-child", "4"},
                                               {".w-1\\/2", "3"},
                                               {"[id='A' i]", "1"},
                                               {"path:hover, path::after, svg|line", "2"}}) {
        std::string found;
        const std::string rules =
            fmt::format(":where(g) > *{{visibility:hidden}}{}{{visibility:visible}}", selector);
        const Plot plot(css(rules) + shapes);
        for (const auto& stroke : plot.canvas.strokes) {
            found += fmt::format("{:.0f}", stroke.points[0].x);
        }
        EXPECT_EQ(found, shown) << selector;
    }
}

TEST(SvgCss, ConditionsAreThoseOfALightDesktopScreen) {
    for (const auto& [condition, holds] :
         {std::pair{"@media only screen and (min-width:600px)", true},
          {"@media (prefers-color-scheme: light)", true},
          {"@media not print", true},
          {"@supports (stroke: red)", true},
          {"@layer base", true},
          {"@media (prefers-color-scheme: dark)", false},
          {"@media (max-width: 30em), print", false},
          {"@supports not (stroke: red)", false}}) {
        expect_colours({{css(std::string(condition) + "{line{stroke:red}}") + line(),
                         holds ? "#ff0000" : "#000000"}});
    }
    expect_colours(
        {{css("@layer a, b; @layer b{*{stroke:red}} @layer a{line{stroke:blue}}") + line(),
          "#ff0000"}});
}

}  // namespace
}  // namespace plotd::svg_test
