#include <fmt/format.h>
#include <gmock/gmock.h>

#include <random>

#include "plotd/daemon/ink/device_pass.hpp"
#include "plotd/daemon/pipeline/pipeline.hpp"
#include "plotd/drivers/kit/spatial/hull.hpp"
#include "plotd/protocol/text/reader.hpp"

namespace plotd {
namespace {

TEST(Hull, IsMissedOnlyBySegmentsThatALineSeparatesFromItsPoints) {
    std::mt19937 random(4);
    // On a coarse grid, so that there are upright edges, repeated points and touches.
    const auto any_point = [&](unsigned side) {
        return PagePoint{static_cast<double>(random() % side) - side / 2.0,
                         static_cast<double>(random() % side) - side / 2.0};
    };
    int apart = 0;
    int missed = 0;
    for (int round = 0; round < 3000; ++round) {
        std::vector<PagePoint> points{{-1, -1}, {1, 0}, {0, 1}};
        std::generate_n(std::back_inserter(points), random() % 9, [&] { return any_point(8); });
        const PagePoint a = any_point(14);
        const PagePoint b = any_point(14);
        const auto has_all_on_one_side = [&](PagePoint from, PagePoint to) {
            return from != to &&
                   std::ranges::all_of(points, [&](PagePoint p) { return turn(from, to, p) <= 0; });
        };
        bool is_apart = has_all_on_one_side(a, b) || has_all_on_one_side(b, a);
        for (const PagePoint p : points) {
            for (const PagePoint q : points) {
                is_apart |= has_all_on_one_side(p, q) && turn(p, q, a) >= 0 && turn(p, q, b) >= 0;
            }
        }
        const bool is_missed = Hull(points).is_missed_by(a, b, 1e-9);
        ASSERT_TRUE(is_apart || !is_missed) << round;
        apart += is_apart ? 1 : 0;
        missed += is_missed ? 1 : 0;
    }
    EXPECT_THAT(apart, testing::AllOf(testing::Gt(500), testing::Lt(2500)));
    EXPECT_GT(missed, 0.9 * apart);  // it may give up on one that touches
}

struct Discarding final : StrokeSink {
    void select_pen(const Pen& /*pen*/) override {}
    void draw(const Strokes& /*strokes*/) override {}
};

// Gives the x, y and radius of the disc that is this share of the way up the stack.
using Stack = std::array<double, 3> (*)(double share);

std::uint64_t steps_for(Stack stack, int discs, bool is_stroked) {
    std::string script;
    for (int i = 0; i < discs; ++i) {
        const auto [x, y, radius] = stack(static_cast<double>(i) / discs);
        const std::string circle = fmt::format("circle {} {} {}\n", x, y, radius);
        script += is_stroked ? fmt::format("fill begin edges=hide\n{0}fill end\n{0}", circle)
                             : fmt::format("fill begin edges=all colour={}\n{}fill end\n",
                                           i % 2 == 0 ? "#ff0000" : "#0000ff", circle);
    }
    const JobOptions options =
        JobOptions::parse({{"occlude", "on"}, {"as-seen", "on"}, {"tolerance", "0.3"}});
    const Budget budget = Budget().for_job();
    {
        Discarding sink;
        DevicePass pass(options, budget, {sink});
        Pipeline pipeline({30, 30}, options, budget, pass);
        ReadBuffer input(source_of(script));
        text::Reader reader(input, 1000);
        while (const std::optional<Command> command = reader.next()) {
            pipeline.run(std::get<DrawingCommand>(*command));
        }
        pass.release();
    }
    return budget.spent();
}

TEST(StackedFills, TenTimesTheDiscsTakeAtMostTwentyTimesTheSteps) {
    const auto stacks = std::to_array<Stack>({
        [](double /*share*/) {
            return std::array{15.0, 15.0, 5.0};
        },
        [](double share) {
            return std::array{15.0, 15.0, 6 - share};
        },
        [](double share) {
            return std::array{15 + share, 15 + 0.6 * share, 5.0};
        },
        [](double share) {
            return std::array{10 + 3 * share, 15.0, 6 - 2 * share};
        },
        [](double share) {
            return std::array{15 + 3 * std::cos(6 * share), 15 + 3 * std::sin(6 * share), 5.0};
        },
    });
    for (std::size_t i = 0; i < stacks.size(); ++i) {
        for (const bool is_stroked : {true, false}) {
            EXPECT_LT(steps_for(stacks[i], 1000, is_stroked),
                      20 * steps_for(stacks[i], 100, is_stroked))
                << i << (is_stroked ? " stroked" : " filled");
        }
    }
}

}  // namespace
}  // namespace plotd
