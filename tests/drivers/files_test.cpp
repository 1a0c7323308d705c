#include <fmt/format.h>

#include "expect_error.hpp"
#include "plotd/protocol/base/decimal.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "record.hpp"

namespace plotd {
namespace {

TEST(Decimals, HaveNoTrailingZerosAndNoNegativeZero) {
    EXPECT_EQ(decimal(12), "12");
    EXPECT_EQ(decimal(-0.05), "-0.05");
    EXPECT_EQ(decimal(1.0004), "1");
    EXPECT_EQ(decimal(66.66666), "66.667");
    EXPECT_EQ(decimal(-0.0001), "0");
    EXPECT_EQ(decimal(0.101), "0.101");
    for (std::int64_t count = 1; count < 30'000'000; count += count / 5000 + 1) {
        ASSERT_EQ(thousandths(count), fmt::format("{}", static_cast<double>(count) / 1000));
    }
}

TEST(SvgRecorder, GathersEachPensStrokesInOneLayer) {
    Recording svg("svg:", {100, 50});
    for (int round = 0; round < 20'000; ++round) {
        svg.pen({.number = 1}).stroke({{1, 1}, {2, 2}});
        svg.pen({.number = 5, .colour = {0xff0000}}).stroke({{3, 3}, {4, 4}});
    }
    std::string expected;
    for (const char* path : {"<path d=\"M1 1L2 2\"/>\n", "<path d=\"M3 3L4 4\"/>\n"}) {
        for (int round = 0; round < 20'000; ++round) {
            expected += path;
        }
        expected += "</g>\n";
    }
    std::string paths;
    const std::string text = svg.finish();
    for (const std::string_view line : split(text, '\n')) {
        paths += line.starts_with("<path") || line == "</g>" ? std::string(line) + '\n' : "";
    }
    EXPECT_TRUE(paths == expected);
    EXPECT_THAT(text.substr(0, 300),
                HasSubstr(R"(width="100mm" height="50mm" viewBox="0 0 100 50")"));
}

TEST(PlotRecorder, ResetsAPenThatHasLostItsSpeed) {
    Recording plot("plot:", {9, 9});
    plot.pen({.speed = 5}).stroke({{1, 1}, {2, 2}});
    plot.pen({}).stroke({{3, 3}, {4, 4}});
    EXPECT_THAT(plot.finish(),
                testing::AllOf(HasSubstr(" speed=5\nmove 1 1"), HasSubstr(" reset=on\nmove 3 3")));
}

TEST(GcodeFiles, PutATurnedPageInTheCornerOfTheOrigin) {
    const std::string text = Recording("gcode:?size=430x297&origin=top-left", {210, 297})
                                 .pen({})
                                 .stroke({{0, 10}, {210, 20}})
                                 .finish();
    EXPECT_THAT(text, testing::AllOf(HasSubstr("X10 Y-210"), HasSubstr("X20 Y0")));
}

TEST(HpglFiles, TakeTabloidWhereNoOtherPaperHoldsThePage) {
    EXPECT_GT(Recording("hpgl:?model=hp7475a", {9, 9}).device().reach({425, 270})->width(), 410);
}

TEST(SvgRecorder, KeepsAClientsTextAsText) {
    const std::string text = Recording("svg:", {9, 9}, "</title><script>\x01")
                                 .pen({.label = "\" onload=\"&"})
                                 .stroke({{1, 1}, {2, 2}})
                                 .finish();
    EXPECT_THAT(text, HasSubstr("<title>&#60;/title&#62;&#60;script&#62;\ufffd</title>"));
    EXPECT_THAT(text, HasSubstr(R"(inkscape:label="&#34; onload=&#34;&#38;")"));
}

TEST(SvgRecorder, ShowsAPenThatChangesItsColour) {
    Recording svg("svg:", {9, 9});
    svg.pen({}).stroke({{1, 1}, {2, 2}}).pen({.colour = {0xff}}).stroke({{3, 3}, {3, 3}});
    EXPECT_THAT(svg.finish(),
                HasSubstr(R"(<path stroke="#0000ff" stroke-width="0.3" d="M3 3L3 3"/>)"));
}

TEST(HpglFiles, HaveNoZeroMovesAndKeepDots) {
    Recording hpgl("hpgl:", {100, 100});
    hpgl.pen({.speed = 100}).stroke({{0, 0}, {10, 0}, {10, 0.001}}).stroke({{10, 0}, {10, 10}});
    hpgl.stroke({{50, 50}, {50, 50}});
    EXPECT_EQ(
        hpgl.finish(),
        "IN;\nPA;\nSP1;\nVS10;\nPU0,4000;\nPD400,4000,400,3600;\nPU2000,2000;\nPD;\nPU;\nSP0;\n");
}

TEST(HpglFiles, FitEveryInstructionInTheSmallestBuffer) {
    std::vector<PagePoint> zigzag;
    zigzag.reserve(100);
    for (int i = 0; i < 100; ++i) {
        zigzag.push_back({260.0 + i % 2, 20.0 + i});
    }
    const std::string text =
        Recording("hpgl:?model=hp7440a", {297, 210}).pen({}).stroke(zigzag).finish();
    for (const std::string_view line : split(text, '\n')) {
        EXPECT_LT(line.size(), 60U);
    }
    EXPECT_EQ(std::ranges::count(text, ','), 2 * 100 - 1 - std::ranges::count(text, 'D'));
}

TEST(HpglFiles, UseTheModelsTrueUnitAndItsMargins) {
    Recording hpgl("hpgl:?model=hp7475a&paper=a4", {297, 210});
    EXPECT_NEAR(hpgl.device().reach_on({297, 210}).left, 10, 1e-9);
    EXPECT_NEAR(hpgl.device().reach_on({297, 210}).bottom, 206, 1e-9);
    // 100 mm are 4019 steps of 0.02488 mm.
    EXPECT_THAT(hpgl.pen({}).stroke({{10, 206}, {110, 106}}).finish(),
                HasSubstr("PS4;\nPA;\nSP1;\nPU0,0;\nPD4019,4019;"));
}

TEST(HpglFiles, TurnAnUprightPageAndChooseItsPaper) {
    Recording hpgl("hpgl:?model=dxy", {297, 420});
    EXPECT_THAT(hpgl.pen({}).stroke({{0, 0}, {297, 0}, {297, 420}}).finish(),
                HasSubstr("PU0,0;\nPD0,11880,16800,11880;"));
}

TEST(HpglFiles, ReportAPenThatTheModelLacks) {
    Recording hpgl("hpgl:?model=hp7475a", {297, 210});
    EXPECT_THAT(hpgl.pen({.number = 8}).stroke({{20, 20}, {30, 30}}).finish(), HasSubstr("SP2;"));
    EXPECT_THAT(hpgl.output().warnings(),
                ElementsAre("the hp7475a has no pen above 6, so pen 8 is drawn with pen 2"));
}

TEST(HpglProfiles, CanBeAUsersOwnAndAreChecked) {
    const TestFolder folder;
    folder.write("mine.toml", "pens = 2\n[paper]\na5 = { limits = [8000, 5000] }\n");
    folder.write("typo.toml", "pens = 2\nunits = 0.1\n");
    const auto make = [&](const char* uri) {
        return make_device(DeviceUri::parse(uri), folder.path());
    };
    EXPECT_EQ(make("hpgl:x?model=mine")->default_page(), (Size{210, 148}));
    EXPECT_THAT(error_of([&] { make("hpgl:x?model=typo"); }),
                HasSubstr("typo.toml:2: units: unknown"));
    EXPECT_THAT(error_of([&] { make("hpgl:x?model=hp9"); }), HasSubstr("hp7475a, hp7550a"));
    EXPECT_THAT(error_of([&] { make("hpgl:x?model=hp7440a&paper=a3"); }),
                HasSubstr("takes letter, a4"));
}

std::string gcode_for(const std::string& options) {
    return Recording("gcode:?" + options, {100, 50}).pen({}).stroke({{10, 10}, {20, 10}}).finish();
}

TEST(GcodeFiles, LiftThePenByZ) {
    EXPECT_EQ(gcode_for(""),
              "G21\nG90\nG0 Z5\n; pen 1\nG0 X10 Y40\nG1 Z0 F1000\nG1 X20 Y40 F3000\nG0 Z5\nG0 X0 "
              "Y0\nM2\n");
}

TEST(GcodeFiles, WaitForAServoInEachFirmwaresOwnUnit) {
    EXPECT_THAT(gcode_for("pen=servo&down=20&dwell=0.2"), HasSubstr("Y40\nM3 S20\nG4 P0.2\nG1"));
    EXPECT_THAT(gcode_for("pen=servo&down=20&dwell=0.2&firmware=marlin"),
                HasSubstr("Y40 F6000\nM400\nM280 P0 S20\nG4 P200\nG1 X20 Y40 F3000"));
}

TEST(GcodeFiles, TakeCustomCommandsButNoRealTimeBytes) {
    EXPECT_THAT(gcode_for("pen=custom&up=M5&down=M3 S9|G4 P1"), HasSubstr("M3 S9\nG4 P1\nG1"));
    EXPECT_THAT(error_of([] { gcode_for("pen=custom&up=M5!&down=M3"); }), HasSubstr("option 'up'"));
}

TEST(GcodeFiles, CountFromTheChosenCorner) {
    EXPECT_THAT(gcode_for("size=300x200&origin=top-right"), HasSubstr("G0 X-290 Y-10\n"));
    EXPECT_THAT(gcode_for("size=300x200&origin=top-left&y-axis=down"), HasSubstr("G0 X10 Y10\n"));
    EXPECT_THAT(gcode_for("size=300x200&origin=centre"), HasSubstr("G0 X-140 Y-60\n"));
}

TEST(GcodeFiles, PauseWithThePenUpForAChangeOfPen) {
    Recording gcode("gcode:", {9, 9});
    gcode.pen({})
        .stroke({{1, 1}, {2, 2}})
        .pen({.number = 2, .label = "!?"})
        .stroke({{2, 2}, {3, 3}});
    EXPECT_THAT(gcode.finish(), HasSubstr("G0 Z5\n; pen 2\nM0\nG0 X2 Y7\nG1 Z0"));
}

TEST(DriverTable, RefusesWhatItDoesNotKnow) {
    EXPECT_THAT(error_of([] { make_device({"pdf", "x"}); }), HasSubstr("the drivers are "));
    EXPECT_THAT(error_of([] { make_device({"svg", ""}); }), HasSubstr("needs a folder"));
    EXPECT_THAT(error_of([] { gcode_for("fead=1"); }), HasSubstr("option 'fead': unknown"));
}

}  // namespace
}  // namespace plotd
