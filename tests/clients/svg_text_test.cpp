#include <gmock/gmock.h>

#include "svg_plot.hpp"

namespace plotd::svg_test {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::IsEmpty;

// The bounds of each line of capitals, from the top. At a size of 10, an H is 7.1 high and takes
// 6.27, of which 1.14 is blank on each side. A space takes 4.56.
std::vector<Rect> lines_of(const std::string& content) {
    const Plot plot("<g stroke='none' fill='black' font-size='10'>" + content + "</g>");
    EXPECT_THAT(plot.warnings, IsEmpty()) << content;
    std::vector<Rect> lines;
    for (const auto& stroke : plot.canvas.strokes) {
        Rect bounds = Rect::none();
        std::ranges::for_each(stroke.points, [&](PagePoint point) { bounds.include(point); });
        if (lines.empty() || bounds.top > lines.back().bottom) {
            lines.push_back(bounds);
        }
        lines.back() = lines.back().united(bounds);
    }
    return lines;
}

auto line_at(double left, double right, double baseline) {
    return testing::AllOf(testing::Field("left", &Rect::left, DoubleNear(left, 0.1)),
                          testing::Field("right", &Rect::right, DoubleNear(right, 0.1)),
                          testing::Field("bottom", &Rect::bottom, DoubleNear(baseline, 0.1)));
}

constexpr const char* frame = "<rect id='frame' x='10' y='10' width='40' height='80'/>";

std::string flowed(const std::string& content, const std::string& style = "",
                   const std::string& region = frame) {
    return "<flowRoot xml:space='preserve' style='" + style + "'><flowRegion>" + region +
           "</flowRegion>\n  " + content + "</flowRoot>";
}

std::string para(const std::string& words) {
    return "<flowPara>" + words + "</flowPara>";
}

TEST(SvgFlowedText, WrapsAtSpacesAndHyphensWithinItsFrame) {
    EXPECT_THAT(lines_of(flowed(para("HH <flowSpan>HH</flowSpan> <flowSpan>H</flowSpan>H"))),
                ElementsAre(line_at(11.14, 38.5, 18.95), line_at(11.14, 21.4, 31.45)));
    EXPECT_EQ(lines_of(flowed(para("HHHH-HHHH"))).size(), 2);
}

TEST(SvgFlowedText, EachParagraphStartsALineEvenAnEmptyOne) {
    EXPECT_THAT(lines_of(flowed("<flowDiv>" + para("H") + para("") + para("H") + "</flowDiv>")),
                ElementsAre(line_at(11.14, 15.13, 18.95), line_at(11.14, 15.13, 43.95)));
}

TEST(SvgFlowedText, IsAligned) {
    EXPECT_THAT(lines_of(flowed(para("HH "), "text-align:center;text-anchor:middle")),
                ElementsAre(line_at(24.87, 35.13, 18.95)));
    EXPECT_THAT(lines_of(flowed(para("HH"), "text-anchor:end")),
                ElementsAre(line_at(38.6, 48.86, 18.95)));
    EXPECT_THAT(lines_of(flowed(para("HH HH HH H"), "text-align:justify")),
                ElementsAre(line_at(11.14, 48.86, 18.95), line_at(11.14, 32.23, 31.45)));
}

TEST(SvgFlowedText, FollowsItsLineHeightAndItsLargestLetters) {
    for (const char* height :
         {"line-height:2", "line-height:200%", "line-height:20px", "font:10px/2em serif"}) {
        const std::vector<Rect> lines = lines_of(flowed(para("H") + para("H"), height));
        ASSERT_EQ(lines.size(), 2) << height;
        EXPECT_NEAR(lines[1].bottom - lines[0].bottom, 20, 1e-6) << height;
    }
    EXPECT_NEAR(lines_of(flowed(para("H<flowSpan font-size='20'>H</flowSpan>"))).at(0).bottom, 27.9,
                0.01);
}

TEST(SvgFlowedText, KeepsWithinAnyShapeAndOutOfExcludedOnes) {
    std::string words;
    for (int i = 0; i < 14; ++i) {
        words += "HH ";
    }
    const std::vector<Rect> lines =
        lines_of(flowed(para(words), "text-align:justify", "<circle cx='50' cy='50' r='45'/>"));
    EXPECT_GT(lines.size(), 3);
    for (const Rect& line : lines) {
        EXPECT_LT(std::hypot(line.left - 50, line.top - 50), 45);
        EXPECT_LT(std::hypot(line.right - 50, line.bottom - 50), 45);
    }
    EXPECT_THAT(
        lines_of(flowed("<flowRegionExclude><rect width='30' height='15'/></flowRegionExclude>" +
                        para("HH HH"))),
        ElementsAre(line_at(31.14, 41.4, 18.95), line_at(11.14, 21.4, 31.45)));
}

TEST(SvgFlowedText, GoesOnInItsNextFrame) {
    const std::string frames = "<rect width='20' height='15'/><use href='#frame' x='90' y='20'/>";
    EXPECT_THAT(
        lines_of("<defs>" + std::string(frame) + "</defs>" + flowed(para("HH HH"), "", frames)),
        ElementsAre(line_at(1.14, 11.4, 8.95), line_at(101.14, 111.4, 38.95)));
}

TEST(SvgFlowedText, IsNarrowedRatherThanCutShort) {
    const std::vector<Rect> lines =
        lines_of(flowed(para("HHH HHH"), "", "<rect width='40' height='13'/>"));
    ASSERT_EQ(lines.size(), 1);
    EXPECT_NEAR(lines[0].right, 38.2, 0.1);
}

TEST(SvgWrappedText, FillsTheShapeInside) {
    EXPECT_THAT(lines_of("<defs>" + std::string(frame) +
                         "</defs><text x='99' style='shape-inside:url(#frame);shape-padding:2;"
                         "white-space:pre'>HH HH HH\nH</text>"),
                ElementsAre(line_at(13.14, 40.5, 20.95), line_at(13.14, 23.4, 33.45),
                            line_at(13.14, 17.13, 45.95)));
}

TEST(SvgWrappedText, WrapsAtItsInlineSizeAboutItsAnchor) {
    EXPECT_THAT(
        lines_of(
            "<text x='50' y='20' text-anchor='middle' style='inline-size:30px'>HH HH HH</text>"),
        ElementsAre(line_at(36.32, 63.68, 20), line_at(44.87, 55.13, 32.5)));
}

TEST(SvgWrappedText, KeepsTheLinesThatInkscapeWroteForBrowsers) {
    const std::string spans =
        "<tspan x='20' y='30'><tspan>H </tspan></tspan><tspan x='20' y='50'>H</tspan></text>";
    EXPECT_THAT(lines_of("<defs>" + std::string(frame) +
                         "</defs><text style='shape-inside:url(#frame);white-space:pre;"
                         "text-anchor:middle'>" +
                         spans),
                ElementsAre(line_at(21.14, 25.13, 30), line_at(21.14, 25.13, 50)));
    EXPECT_THAT(lines_of("<text style='inline-size:90;white-space:pre;text-anchor:end'>" + spans),
                ElementsAre(line_at(14.87, 18.86, 30), line_at(14.87, 18.86, 50)));
}

TEST(SvgText, RunsDownwardsOrEndsAtItsPosition) {
    const Plot down("<text x='50' y='20' font-size='10' writing-mode='tb'>HH</text>");
    EXPECT_NEAR(down.canvas.strokes.front().points.front().y, 21.14, 0.01);
    EXPECT_NEAR(down.canvas.strokes.front().points.front().x, 53.6, 0.01);
    EXPECT_NEAR(down.canvas.strokes.back().points.back().y, 31.4, 0.01);
    EXPECT_THAT(lines_of("<text x='50' y='20' direction='rtl'>HH</text>"),
                ElementsAre(line_at(38.6, 48.86, 20)));
}

TEST(SvgLabels, InHtmlAreSetInTheirBoxInPlaceOfTheFallback) {
    EXPECT_THAT(lines_of("<switch><foreignObject width='100%' height='100%'>"
                         "<div xmlns='http://www.w3.org/1999/xhtml' style='display:flex;"
                         "align-items:unsafe center;justify-content:unsafe center;width:40px;"
                         "height:0px;padding-top:50px;margin-left:10px'><div style='line-height:2'>"
                         "<b>HH</b> <span>HH</span> HH</div></div></foreignObject>"
                         "<text>HH...</text></switch>"),
                ElementsAre(line_at(16.32, 43.68, 42.7), line_at(24.87, 35.13, 62.7)));
    EXPECT_THAT(lines_of("<foreignObject x='10' y='10' width='10' height='25'>"
                         "<div style='white-space:nowrap'><p>H H</p><p>H<br/>H</p></div>"
                         "</foreignObject>"),
                ElementsAre(line_at(11.14, 25.96, 18.95), line_at(11.14, 15.13, 31.45),
                            line_at(11.14, 15.13, 43.95)));
}

}  // namespace
}  // namespace plotd::svg_test
