#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "plotd/clients/readers/hpgl/sender.hpp"
#include "plotd/clients/readers/kit/spin.hpp"
#include "plotd/clients/readers/readers.hpp"

namespace plotd {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

// Each is a part of a file, and words of the one loss that it gives. No words stand for no loss.
using LossCases = std::vector<std::pair<std::string, std::string>>;

class DiscardingCanvas final : public Canvas {
    void send(const DrawingCommand& /*command*/, std::uint64_t /*line*/) override {}
};

std::vector<std::string> losses_of(const std::unique_ptr<Drawing>& drawing) {
    DiscardingCanvas canvas;
    drawing->draw(canvas);
    EXPECT_THAT(drawing->losses(), testing::IsSubsetOf(drawing->warnings()));
    return drawing->losses();
}

void expect_losses(decltype(read_svg) read, const std::string& head, const std::string& tail,
                   const LossCases& cases, const ReadOptions& options = {}) {
    for (const auto& [part, words] : cases) {
        const auto losses =
            losses_of(read(std::string(head).append(part).append(tail), "f", options));
        if (words.empty()) {
            EXPECT_THAT(losses, IsEmpty()) << part;
        } else {
            EXPECT_THAT(losses, ElementsAre(AllOf(testing::StartsWith("f:"), HasSubstr(words))))
                << part;
        }
    }
}

void expect_svg_losses(const LossCases& cases, const ReadOptions& options = {}) {
    expect_losses(read_svg, "<svg width='99' height='99'><line x2='9' stroke='red'/>", "</svg>",
                  cases, options);
}

void expect_dxf_losses(const LossCases& cases, const ReadOptions& options = {}) {
    expect_losses(read_dxf, "0\nSECTION\n2\nENTITIES\n0\nLINE\n8\nA\n11\n9\n",
                  "0\nENDSEC\n0\nEOF\n", cases, options);
}

TEST(Losses, AnSvgPictureIsLostOnlyWhereAViewerShowsIt) {
    const std::string image = "<image href='a.png' width='9' height='9'/>";
    expect_svg_losses({
        {image, "images"},
        {"<image href='a.png'/>", "images"},
        {"<defs><g id='a'>" + image + "</g></defs><use href='#a'/>", "images"},
        {"<mask id='m'>" + image + "</mask><rect width='9' height='9' mask='url(#m)'/>", "images"},
        {"<filter id='f'><feImage href='#a'/></filter><g filter='url(#f)'/>", "filter"},
        {"<foreignObject width='9' height='9'>a</foreignObject>", "foreign"},
        {"<switch><foreignObject><table>ab</table></foreignObject><text>a...</text></switch>",
         "fallback"},
        {"<use href='b.svg#a'/>", "other files"},
        {"<defs>" + image + "</defs>", ""},
        {"<g display='none'>" + image + "</g>", ""},
        {"<g visibility='hidden'>" + image + "</g>", ""},
        {"<g opacity='0'>" + image + "</g>", ""},
        {"<g transform='translate(200)'>" + image + "</g>", ""},
        {"<svg x='50' width='9' height='9' viewBox='20 20 9 9'>" + image + "</svg>", ""},
        {"<g inkscape:groupmode='layer' inkscape:label='%photo'>" + image + "</g>", ""},
        {"<image width='9' height='9'/><image href='a.png' width='0'/><foreignObject/>", ""},
        {"<switch><foreignObject>a</foreignObject><text>a</text></switch>", ""},
        {"<use href='#missing'/>", ""},
    });
}

TEST(Losses, SvgTextIsLostOnlyWhereAViewerShowsIt) {
    const auto flowed = [](const std::string& x, const std::string& words) {
        return "<flowRoot><flowRegion><rect x='" + x + "' width='50' height='50'/></flowRegion>" +
               words + "</flowRoot>";
    };
    const std::string overlong = "<flowPara>a b c d e f g h i j k l m n o p q r</flowPara>";
    expect_svg_losses({
        {flowed("0", overlong), "does not fit"},
        {"<text y='20'><tref href='#a'/></text>", "tref"},
        {"<text x='20' style='writing-mode:vertical-rl;text-orientation:upright'>a</text>",
         "upright"},
        {"<text y='20'>Ж</text>", "glyph"},
        {"<text y='20'>" + std::string(70'000, 'a') + "</text>", "limit"},
        {"<text><textPath path='M0 20h20'>abcdef</textPath></text>", "end of its path"},
        {flowed("0", "<flowPara> </flowPara>"), ""},
        {flowed("0", "<flowPara>a</flowPara>"), ""},
        {flowed("200", overlong), ""},
        {"<text x='200'>Ж</text>", ""},
        {"<text y='20' fill='none'>Ж</text>", ""},
        {"<text y='20'>a<tspan visibility='hidden'>Ж</tspan></text>", ""},
    });
}

TEST(Losses, CssThatAViewerReadsAndWeDoNotIsALoss) {
    expect_svg_losses({
        {"<style>@import 'pens.css';</style><line y2='9'/>", "another file"},
        {"<line y2='9' stroke='url(pens.svg#red)'/>", "another file"},
        {"<line y2='9' stroke='rgb(from red r g b)'/>", "only a browser"},
        {"<line y2='9' style='transform:rotateY(40deg)'/>", "only a browser"},
        {"<style>:nth-child(1 of line){stroke:none}</style>", "`of`"},
        {"<style>g{line{stroke:red}}</style>", "nested"},
        {"<line y2='9' clip-path='shape(from 0 0, close)'/>", "CSS shapes"},
        {"<line y2='9' stroke='var(--ink, red)'/><circle r='calc(4px + 1px)'/>", ""},
        {"<line y2='9' stroke='blakc' transform='rotate(NaN)'/>", ""},
        {"<style>line:hover{stroke:red} a{b{cursor:grab}}</style><line y2='9'/>", ""},
        {"<style>@import 'pens.css';</style><line y2='9' stroke='none'/>", ""},
        {"<style>@import 'fonts.css';</style><line y2='9'/>", ""},
    });
}

TEST(Losses, AnEffectThatChangesWhereInkLiesIsALoss) {
    const auto masked = [](const std::string& content, const std::string& x = "0") {
        return "<mask id='m'>" + content + "</mask><rect x='" + x +
               "' width='9' height='9' mask='url(#m)'/>";
    };
    const auto filtered = [](const std::string& steps) {
        return "<filter id='f'>" + steps + "</filter><circle r='9' filter='url(#f)'/>";
    };
    expect_svg_losses({
        {masked("<line x2='9' stroke='white'/>"), "masks"},
        {"<clipPath id='c'><text>a</text></clipPath><circle r='9' clip-path='url(#c)'/>", "text"},
        {filtered("<feOffset dx='9'/>"), "filters that move"},
        {filtered("<feTurbulence/><feDisplacementMap/>"), "filters that move"},
        {"<circle><animate attributeName='r' to='9' fill='freeze'/></circle>", "animations"},
        {"<circle r='9' style='opacity:0;animation:appear 1s forwards'/>", "animations"},
        {masked("<line x2='9' stroke='white'/>", "200"), ""},
        {masked("<circle r='5' fill='white' stroke='white' opacity='.4'/>"), ""},
        {filtered("<feOffset dx='9'/><feGaussianBlur/><feBlend in='SourceGraphic'/>"), ""},
        {"<circle r='9'><set attributeName='r' to='5' begin='click'/></circle>", ""},
        {"<circle r='9' style='animation:appear 1s both'/>", ""},
    });
}

TEST(Losses, WhatOnlyLooksDifferentIsNoLoss) {
    expect_svg_losses({{"<circle r='9' opacity='.5' filter='blur(1px)'/><script/>", ""},
                       {"<path d='M0 0h9?' stroke='red'/><circle r='0'/>", ""}});
}

TEST(Losses, ALayerThatIsNotChosenLosesNothing) {
    const std::string layers = "<g id='a'/><g id='b'><image href='a.png'/><text>Ж</text></g>";
    expect_svg_losses({{layers, ""}}, {.given = {{"layer", "a"}}});
    expect_dxf_losses({{"0\nIMAGE\n8\nB\n", ""}, {"0\nIMAGE\n8\nA\n", "IMAGE"}},
                      {.given = {{"layer", "A"}}});
}

TEST(Losses, OfDxf) {
    const std::string hatch = "0\nHATCH\n2\nRARE\n91\n1\n92\n2\n10\n0\n10\n9\n10\n9\n20\n9\n";
    expect_dxf_losses({
        {"0\nMULTILEADER\n", "MULTILEADER"},
        {"0\nMESH\n71\n2\n91\n1\n", "smoothing"},
        {"0\nREGION\n", "REGION"},
        {"0\n3DSOLID\n", "3DSOLID"},
        {"0\nOLE2FRAME\n", "OLE2FRAME"},
        {"0\nPDFUNDERLAY\n", "PDFUNDERLAY"},
        {"0\nACAD_TABLE\n", "ACAD_TABLE"},
        {"0\nACAD_PROXY_ENTITY\n", "ACAD_PROXY_ENTITY"},
        {"0\nSHAPE\n2\nOWN\n", "shapes"},
        {"0\nMLINE\n", "MLINE"},
        {"0\nDIMENSION\n", "dimensions"},
        {"0\nTEXT\n40\n5\n1\nЖ\n", "glyph"},
        {hatch, "RARE"},
        {"0\nLIGHT\n0\nSUN\n0\nSECTIONOBJECT\n0\nIMAGE\n70\n0\n", ""},
        {"0\nLEADER\n71\n0\n0\nWIPEOUT\n0\nINSERT\n2\nmissing\n", ""},
        {"0\nIMAGE\n67\n1\n0\nIMAGE\n60\n1\n0\nIMAGE\n8\nDefpoints\n", ""},
    });
    expect_dxf_losses({{hatch, ""}}, {.given = {{"fill", "hatch"}}});
}

TEST(Losses, OfHpgl) {
    expect_losses(read_hpgl, "IN;SP1;PD400,0;PU;", "",
                  {{"LBЖ\x03", "glyph"},
                   {"UC99,4,4;", "UC"},
                   {"DL65,0,0,9,9;", "DL"},
                   {"CS33;LBGr|n\x03", "character set"},
                   {"CA8;LBa\x0ez\x03", "character set"},
                   {"CS33;CA8;LBRot\x03", ""},
                   {"\x1b%0ATitle", "PCL"},
                   {"\x1b%0A\x1b*b2Wab", "PCL"},
                   {"\x1b%0A\x1b&l0H\f\x1b%-12345X@PJL EOJ\n", ""},
                   {"ZZ1;?;CI;SP0;PD9,9;", ""},
                   {"PG;PD9,9;UC99,4,4;", ""},
                   {"PG;UC99,4,4;", ""}});
}

TEST(Losses, RemarksDoNotCrowdALossOut) {
    std::string nonsense;
    for (char letter = 'A'; letter <= 'Z'; ++letter) {
        nonsense += {'Z', letter, ';'};
    }
    expect_losses(read_hpgl, "PD400,0;", "", {{nonsense + "UC99,4,4;", "UC"}});
}

TEST(Losses, OfGcode) {
    expect_losses(read_gcode, "G0 X1 Y1\nG1 X9\n", "",
                  {{"G5 I1 J1 P1 Q1 X20 Y20\n", "G5"},
                   {"G81 X5 Y5 Z-1 R1\n", "G81"},
                   {"G41 G1 X20\n", "G41"},
                   {"o1 repeat [3]\nG1 Y5\no1 endrepeat\n", "loops"},
                   {"M98 (other.nc)\n", "other files"},
                   {"M2\nG1 X20\n", "after the end"},
                   {"G1 X2", "cut short"},
                   {"G81 Z-1 R1\n", "G81"},
                   {"o1 if [#1]\nG1 Y5\no1 endif\n", "conditions"},
                   {"N9 GOTO 20\n", "jumps"},
                   {"WHILE [#1 LT 3] DO1\n", "loops"},
                   {"M97 P10\n", "M97"},
                   {"G55\nG0 X0\nG1 X9\n", "work system"},
                   {"G68 X0 Y0 R45\nG1 Y9\n", "G68"},
                   {"G51 P2\nG1 Y9\n", "G51"},
                   {"G68 R45\nG69\nG1 Y9\n", ""},
                   {"M700\nG1 Y9\nM701\nG1 X1\n", "known to lift"},
                   {"G1 Y9 F9000\nG1 X1 F900\n", "known to lift"},
                   {"G1 Y9\nG1 X1\nG1 Y1\nM84\n", ""},
                   {"G0 X0 Y0", ""},
                   {"M2\nG0 X0 Y0\n", ""},
                   {"G10 L20 P1 X0 Y0\nG29\nG98\nG55\nhello\n", ""}});
}

TEST(Losses, ACloseCallIsOneUnlessTheRuleIsGiven) {
    const std::string program = "M3 S30\nG1 X10\nM3 S60\nG1 X20\n";
    EXPECT_THAT(losses_of(read_gcode(program, "f", {})),
                testing::ElementsAre(testing::HasSubstr("close call")));
    EXPECT_THAT(losses_of(read_gcode(program, "f", {.given = {{"pen-down", "spindle=30"}}})),
                testing::IsEmpty());
}

TEST(Losses, HpglThatNeverTakesAPenIsOne) {
    expect_losses(read_hpgl, "IN;SP0;", "", {{"PD400,0;", "SP0"}, {"PD9,9;SP1;PD400,0;", ""}});
}

TEST(Losses, OfObj) {
    expect_losses(read_obj, "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n", "",
                  {{"cstype bezier\ndeg 2\ncurv 0 1 1 2 3\nend\n", "curv"},
                   {"vp 0.5\nusemap a\nmg 1\n", ""}});
}

TEST(Losses, ASpinningDrawingKeepsThem) {
    EXPECT_THAT(losses_of(spin_flat(read_hpgl("PD9,9;UC99,4,4;", "f", {}), 0.01, "f")),
                ElementsAre(HasSubstr("UC")));
}

TEST(Senders, NoBeginningOfABrowsersOpeningIsTakenForHpgl) {
    using hpgl_reader::Sender;
    using namespace std::string_view_literals;
    for (const std::string_view opening :
         {"POST /"sv, "OPTIONS *"sv, "PD9 /"sv, "M-SEARCH *"sv, "\r\nGET http:"sv, "CONNECT "sv,
          "\x16\x03"sv, "\0\3\0\0\x21\x12\xa4\x42"sv, "\0\x50\0\1\0\0\x21\x12\xa4\x42"sv}) {
        for (std::size_t size = 0; size < opening.size(); ++size) {
            EXPECT_EQ(hpgl_reader::sender_of(opening.substr(0, size)), Sender::unknown) << opening;
        }
        EXPECT_EQ(hpgl_reader::sender_of(opening), Sender::browser) << opening;
    }
    for (const std::string_view opening : {"IN;"sv, "IN SP1 "sv, "PU 0"sv, "PD0,"sv, "\x1b."sv,
                                           "\nin\n"sv, "\0\0\0\0\0\0\0\0IN"sv, "\x05"sv}) {
        EXPECT_EQ(hpgl_reader::sender_of(opening), Sender::plotting_program) << opening;
    }
}

}  // namespace
}  // namespace plotd
