#include <random>

#include "expect_error.hpp"
#include "page_recorder.hpp"

namespace plotd {
namespace {

std::string path_of(std::string_view script, const Options& options = {}) {
    return PageRecorder(script, options).path;
}

TEST(Pipeline, ClipsBeforeTheDivide) {
    EXPECT_EQ(path_of("projection frustum -1 1 -1 1 1 4\nmove 0 2 0\ndraw 1 0 -3"),
              "M66.667,0 66.667,50");
    EXPECT_EQ(path_of("projection identity\nmove .5 .5 0 -1\ndraw -.5 0 0 -1"), "");
    EXPECT_EQ(path_of("projection identity\nmove .5 0 0 1\ndraw .5 0 0 -1"), "M75,50 100,50");
}

TEST(Pipeline, SeesALineThroughTheEyeAsADot) {
    EXPECT_EQ(path_of("projection identity\nmove 0 0 0 0\ndraw 0 0 0 0"), "");
    EXPECT_EQ(path_of("projection identity\nmove 0 0 0 0\ndraw .5 0\ndraw 0 0"),
              "M75,50 75,50 50,50");
    EXPECT_EQ(path_of("projection identity\nmove .1 .2 0 .5\ndraw -.3 -.6 0 -1.5"), "M60,30 60,30");
}

TEST(Pipeline, ClipsDepthUnlessToldNotTo) {
    EXPECT_EQ(path_of("projection identity\nmove 0 0 0\ndraw 1 0 2"), "M50,50 75,50");
    EXPECT_EQ(path_of("projection identity planes=4\nmove 0 0 0\ndraw 1 0 2"), "M50,50 100,50");
    EXPECT_EQ(path_of("move 10 10 1000\ndraw 20 20 -1000"), "M10,10 20,20");
}

TEST(Pipeline, DrawsDotsButNotBareMovesOrTouches) {
    EXPECT_EQ(path_of("move 1 1\nmove 0 100\ndraw 0 100\nmove 2 2"), "M0,100 0,100");
    EXPECT_EQ(path_of("move -1 1\ndraw 1 -1\nmove 50 -9\ndraw 50 0\ndraw 60 -9"), "");
}

TEST(Pipeline, KeepsFourSidesOfARectangleOnThePagesEdge) {
    std::mt19937_64 random(3);
    std::uniform_real_distribution<double> any(1, 900);
    for (int round = 0; round < 300; ++round) {
        const Size page{any(random), any(random)};
        const double scale = any(random) / 100;
        const PageRecorder out(
            fmt::format("scale {0}\nmove 0 0\ndraw {1} 0\ndraw {1} {2}\ndraw 0 {2}\nclose", scale,
                        page.width / scale, page.height / scale),
            {{"page", fmt::format("{}x{}", page.width, page.height)}});
        ASSERT_EQ(out.path, fmt::format("M0,0 {0},0 {0},{1} 0,{1} 0,0", decimal(page.width),
                                        decimal(page.height)));
    }
    EXPECT_EQ(path_of("move 0 -1e-9\ndraw 100 -1e-9"), "");
}

TEST(Pipeline, ClipsLargeNumbersLikeAnyOthers) {
    const Options a4{{"page", "a4"}};
    for (const char* far : {"1e7", "1e12", "1e30", "1e300", "1.7e308"}) {
        SCOPED_TRACE(far);
        EXPECT_EQ(path_of(fmt::format("move -{0} -{0}\ndraw {0} {0}", far), a4), "M0,0 210,210");
        EXPECT_EQ(path_of(fmt::format("move -{0} 297\ndraw {0} 297", far), a4), "M0,297 210,297");
        EXPECT_EQ(
            path_of(fmt::format("move 1 1\ndraw 5 5\ndraw 5 {0}\ndraw 5 9\ndraw 8 8", far), a4),
            "M1,1 5,5 5,297 M5,297 5,9 8,8");
        EXPECT_EQ(path_of(fmt::format("move 1 1\ndraw {0} {0} 0 {0}\ndraw 7 1", far), a4),
                  "M1,1 1,1 7,1");
        EXPECT_THAT(path_of(fmt::format("move 5 5\nquad {0} 5 {0} {0}", far), a4),
                    testing::StartsWith("M5,5 "));
        EXPECT_EQ(path_of(fmt::format("circle 0 0 {0}", far), a4), "");
    }
    EXPECT_EQ(path_of("move 1e-300 2e-300 0 1e-301\ndraw 5 5"), "M10,20 5,5");
}

TEST(Pipeline, KeepsAStrokeWholeAcrossCommandsAndTransforms) {
    EXPECT_EQ(path_of("move 10 10\npush\ntranslate 50 0\nrotate 90\ndraw 10 0\npen 1\npop\n"
                      "draw 30 30\nscale 2\nclose"),
              "M10,10 50,10 30,30 10,10");
}

TEST(Pipeline, TakesUpOnlyThePensThatDraw) {
    const PageRecorder out(
        "pen 3 #0000ff\nmove 1 1\ndraw 2 2\npen 4\nmove -1 -1\ndraw -2 -2\n"
        "move 2 2\npen 5\ndraw 3 3\npen 3\ndraw 4 4");
    EXPECT_EQ(out.path, "M1,1 2,2 pen5 M2,2 3,3 pen3 M3,3 4,4");
    EXPECT_EQ(out.pens.back().colour, Colour{0xff});
}

TEST(Pipeline, MapsToTheViewportAndCropsToThePage) {
    EXPECT_EQ(path_of("projection identity\nviewport 10 20 40 20\nmove -2 1\ndraw 2 1"),
              "M10,20 50,20");
    EXPECT_EQ(path_of("projection identity\nviewport 80 0 40 40\nmove -1 0\ndraw 1 0"),
              "M80,20 100,20");
    EXPECT_EQ(path_of("move 0 30\ndraw 100 30\ndraw 30 30", {{"crop", "25,30,50,5"}}),
              "M25,30 75,30 M75,30 30,30");
}

TEST(Pipeline, RefusesWhatDescribesNothing) {
    const auto fault = [](const std::string& script) { return error_of([&] { path_of(script); }); };
    EXPECT_THAT(fault("draw 1 1"), HasSubstr("draw needs a move before it"));
    EXPECT_THAT(fault("close"), HasSubstr("close needs a move before it"));
    EXPECT_THAT(fault("pop"), HasSubstr("no push"));
    EXPECT_THAT(fault("pen 0"), HasSubstr("numbered from 1"));
    EXPECT_THAT(fault("circle 1 1 -1"), HasSubstr("negative"));
    EXPECT_THAT(fault("scale 1e200\nscale 1e200"), HasSubstr("largest number"));
    EXPECT_THAT(fault("projection perspective 180 1 2"), HasSubstr("field of view"));
    std::string pushes;
    for (int i = 0; i < 256; ++i) {
        pushes += "push\n";
    }
    EXPECT_EQ(path_of(pushes), "");
    EXPECT_THAT(fault(pushes + "push"), HasSubstr("limit transform-stack = 256"));
}

TEST(Curves, AreRefusedBeyondTheLimitOnPieces) {
    PageRecorder sink("");
    Pipeline pipeline({100, 100}, {}, Limits{.curve_pieces = 128}, sink);
    pipeline.run(Arc{{50, 50}, 40, 40});
    EXPECT_EQ(sink.strokes.size(), 1U);
    EXPECT_THAT(
        error_of([&] {
            Pipeline({100, 100}, {}, Limits{.curve_pieces = 127}, sink).run(Arc{{50, 50}, 40, 40});
        }),
        HasSubstr("limit curve-pieces = 127"));
}

double distance_to(const std::vector<std::vector<PagePoint>>& strokes, PagePoint p) {
    double least = HUGE_VAL;
    for (const auto& stroke : strokes) {
        for (std::size_t i = 1; i < stroke.size(); ++i) {
            const PagePoint a = stroke[i - 1];
            const PagePoint d{stroke[i].x - a.x, stroke[i].y - a.y};
            const double t = std::clamp(
                ((p.x - a.x) * d.x + (p.y - a.y) * d.y) / (d.x * d.x + d.y * d.y + 1e-30), 0.0,
                1.0);
            least = std::min(least, distance(p, {a.x + t * d.x, a.y + t * d.y}));
        }
    }
    return least;
}

TEST(Curves, StayWithinTheToleranceOnThePageUnderPerspective) {
    std::mt19937_64 random(4);
    std::uniform_real_distribution<double> any(-3, 3);
    std::size_t visible = 0;
    for (int round = 0; round < 40; ++round) {
        std::array<Vector3, 4> c;
        std::string script = "projection frustum -.1 .1 -.1 .1 .1 100\nmove";
        for (Vector3& control : c) {
            control = {any(random), any(random), 2 * any(random) - 3};
            script += fmt::format(" {} {} {}", control.x, control.y, control.z);
            script += &control == c.data() ? "\ncubic" : "";
        }
        const PageRecorder out(script, {{"tolerance", "0.05"}});
        for (int step = 0; step <= 400; ++step) {
            const double t = step / 400.0;
            const auto at = [&](double Vector3::*axis) {
                const double u = 1 - t;
                return u * u * (u * c[0].*axis + 3 * t * c[1].*axis) +
                       t * t * (3 * u * c[2].*axis + t * c[3].*axis);
            };
            const double depth = -at(&Vector3::z);
            const PagePoint p{50 + 50 * at(&Vector3::x) / depth, 50 - 50 * at(&Vector3::y) / depth};
            if (depth > 0.1 && Rect{0.1, 0.1, 99.9, 99.9}.contains(p)) {
                ++visible;
                ASSERT_LE(distance_to(out.strokes, p), 0.05) << script << " at t = " << t;
            }
        }
    }
    EXPECT_GT(visible, 5000U);
}

TEST(Curves, GetMorePiecesOnlyWhereThePageNeedsThem) {
    const auto pieces = [](const char* script) {
        return PageRecorder(script).strokes.at(0).size() - 1;
    };
    EXPECT_EQ(pieces("circle 50 50 40"), 128U);
    EXPECT_EQ(pieces("scale 1000\ncircle .05 .05 .04"), 128U);
    EXPECT_LT(pieces("circle 50 50 1"), 32U);  // 16 are the fewest that would do
    EXPECT_LE(pieces("circle 50 1000050 1000000"), 8U);
}

TEST(Curves, ArcsLieOnTheirEllipseAndCirclesClose) {
    const std::vector<PagePoint> circle = PageRecorder("arc 50 50 30 17 360").strokes.at(0);
    EXPECT_EQ(circle.front(), circle.back());
    for (const PagePoint p : circle) {
        EXPECT_NEAR(distance(p, {50, 50}), 30, 1e-12);
    }
    EXPECT_EQ(path_of("move 0 50\narcto 50 50 20 10 90 0 90\nclose", {{"tolerance", "50"}}),
              "M0,50 50,70 40,50 0,50");
}

}  // namespace
}  // namespace plotd
