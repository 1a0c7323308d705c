#include <gmock/gmock.h>

#include <map>
#include <random>
#include <set>

#include "plotd/drivers/kit/route/join.hpp"
#include "plotd/drivers/kit/route/order.hpp"
#include "plotd/drivers/kit/route/simplify.hpp"
#include "plotd/drivers/kit/spatial/point_tree.hpp"

namespace plotd {
namespace {

std::multiset<std::array<double, 4>> segments_of(const Paths& paths) {
    std::multiset<std::array<double, 4>> segments;
    for (std::size_t i = 0; i < paths.size(); ++i) {
        for (std::size_t j = 1; j < paths[i].size(); ++j) {
            const PagePoint a = paths[i][j - 1];
            const PagePoint b = paths[i][j];
            segments.insert(
                std::min(std::array{a.x, a.y, b.x, b.y}, std::array{b.x, b.y, a.x, a.y}));
        }
    }
    return segments;
}

double jumps_of(const Paths& paths, bool returns) {
    double sum = 0;
    for (std::size_t i = returns ? 0 : 1; i < paths.size(); ++i) {
        sum += distance(paths[(i + paths.size() - 1) % paths.size()].back(), paths[i].front());
    }
    return sum;
}

TEST(Join, AConnectedGraphTakesHalfAsManyTrailsAsItHasOddNodes) {
    std::mt19937 random(1);
    for (int round = 0; round < 200; ++round) {
        Paths edges;
        std::map<int, int> degrees{{0, 0}};
        const auto place = [](int node) { return PagePoint{1.0 * node, 1.0 * (node * node % 7)}; };
        for (int i = 0; i <= round; ++i) {
            const int from =
                std::next(degrees.begin(), static_cast<int>(random() % degrees.size()))->first;
            const int to = (from + 1 + static_cast<int>(random() % 29)) % 30;
            edges.add(std::array{place(from), place(to)});
            ++degrees[from];
            ++degrees[to];
        }
        const auto odd = std::ranges::count_if(degrees, [](auto node) { return node.second % 2; });
        const Paths trails = join_paths(edges, 1e-6, Budget());
        EXPECT_EQ(trails.size(), std::max<std::size_t>(1, odd / 2));
        EXPECT_EQ(segments_of(trails), segments_of(edges));
    }
}

TEST(Order, KeepsTheInkAndImprovesOnTheNearestNeighbour) {
    std::mt19937 random(2);
    std::uniform_real_distribution<double> anywhere(0, 100);
    for (const std::size_t count : {1, 2, 3, 4, 7, 30, 600}) {
        Paths paths;
        while (paths.size() < count) {
            const PagePoint p{anywhere(random), anywhere(random)};
            paths.add(std::array{p, PagePoint{p.x + 2, p.y},
                                 PagePoint{p.x, p.y + anywhere(random) / 20}});
            if (random() % 3 == 0) {
                paths.draw(p);
            }
        }
        for (const bool returns : {false, true}) {
            const Paths best = in_order(paths, {.returns = returns}, Budget());
            const Paths rough = in_order(paths, {.returns = returns, .improves = false}, Budget());
            EXPECT_EQ(segments_of(best), segments_of(paths));
            EXPECT_LE(jumps_of(best, returns),
                      jumps_of(rough, returns) * (count < 100 ? 1 : 0.85) + 1e-9);
        }
    }
}

TEST(Order, IsQuickerWhenItKnowsWhatAHopCosts) {
    std::mt19937 random(4);
    std::uniform_real_distribution<double> anywhere(0, 100);
    const HopCost cost{.lift = 20, .long_lift = 60, .short_hop = 3, .ramp = 25};
    Paths paths;
    while (paths.size() < 600) {
        const PagePoint p{anywhere(random), anywhere(random)};
        paths.add(std::array{p, PagePoint{p.x + 2, p.y}});
    }
    const auto time_of = [&](const Paths& ordered) {
        double sum = 0;
        for (std::size_t i = 1; i < ordered.size(); ++i) {
            sum += cost.of(distance(ordered[i - 1].back(), ordered[i].front()));
        }
        return sum;
    };
    const Paths timed = in_order(paths, {.cost = cost}, Budget());
    EXPECT_EQ(segments_of(timed), segments_of(paths));
    EXPECT_LT(time_of(timed), 0.97 * time_of(in_order(paths, {}, Budget())));
}

TEST(PointTree, FindsWhatAFullSearchFindsAsPointsAreRemoved) {
    std::mt19937 random(3);
    const auto any_point = [&] {
        return PagePoint{static_cast<double>(random() % 40), static_cast<double>(random() % 40)};
    };
    std::vector<PagePoint> points(529);
    std::ranges::generate(points, any_point);
    PointTree tree(points, Budget());
    for (std::uint32_t gone = 0; gone < points.size(); tree.remove(gone++)) {
        const PagePoint to = any_point();
        double least = 1e9;
        for (const PagePoint p : std::span(points).subspan(gone)) {
            least = std::min(least, distance(p, to));
        }
        std::array<PointTree::Neighbour, 3> found{};
        EXPECT_EQ(distance(points[tree.nearest(to, found)[0].index], to), least);
    }
}

TEST(Order, ByHalvesKeepsTheInkAndIsAlmostAsShort) {
    std::mt19937 random(7);
    std::uniform_real_distribution<double> anywhere(0, 300);
    Paths paths;
    while (paths.size() < 41'000) {
        const PagePoint p{anywhere(random), anywhere(random)};
        paths.add(std::array{p, PagePoint{p.x + 0.5, p.y + 1}});
    }
    const Paths halved = in_order_by_halves(paths, {}, Budget());
    EXPECT_EQ(segments_of(halved), segments_of(paths));
    EXPECT_LT(jumps_of(halved, false), 1.02 * jumps_of(in_order(paths, {}, Budget()), false));
}

TEST(PointTree, FindsThePointsAlongASegment) {
    std::mt19937 random(5);
    const auto any_point = [&] {
        return PagePoint{static_cast<double>(random() % 30), static_cast<double>(random() % 30)};
    };
    std::vector<PagePoint> points(2000);
    std::ranges::generate(points, any_point);
    const PointTree tree(points, Budget());
    for (int round = 0; round < 200; ++round) {
        const PagePoint from = any_point();
        const PagePoint to = round % 10 == 0 ? from : any_point();
        std::set<std::uint32_t> found;
        tree.along(from, to, 0.77, [&](std::uint32_t index) { return found.insert(index).second; });
        for (std::uint32_t i = 0; i < points.size(); ++i) {
            ASSERT_EQ(found.contains(i), distance_to_segment(points[i], from, to) <= 0.77);
        }
    }
}

TEST(Simplify, KeepsCornersAndATurnStraightBack) {
    Paths paths;
    paths.add(std::vector<PagePoint>{{0, 0}, {1, 0.01}, {2, 0}, {2, 5}, {2, 3}});
    const Paths simple = simplify_paths(paths, 0.1, Budget());
    EXPECT_THAT(
        std::vector(simple[0].begin(), simple[0].end()),
        testing::ElementsAre(PagePoint{0, 0}, PagePoint{2, 0}, PagePoint{2, 5}, PagePoint{2, 3}));
}

}  // namespace
}  // namespace plotd
