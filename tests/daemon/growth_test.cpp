// Work that must grow no faster than it has to, counted in steps.

#include <gtest/gtest.h>

#include <random>

#include "plotd/daemon/ink/box_ranks.hpp"
#include "plotd/daemon/ink/inner_first.hpp"
#include "plotd/daemon/pipeline/boundary.hpp"

namespace plotd {
namespace {

void add_outline(Paths& paths, const Rect& r) {
    paths.add(std::array<PagePoint, 5>{{{r.left, r.top},
                                        {r.right, r.top},
                                        {r.right, r.bottom},
                                        {r.left, r.bottom},
                                        {r.left, r.top}}});
}

TEST(BladeOrder, TenTimesTheShapesTakeAtMostFourteenTimesTheSteps) {
    using Shape = Rect (*)(double);
    const std::array<Shape, 4> kinds{
        [](double i) {
            return Rect{i, i, 1e5 - i, 1e5 - i};
        },
        [](double /*i*/) {
            return Rect{1, 1, 9, 9};
        },
        [](double i) {
            return Rect{2 * i, 0, 2 * i + 1, 1};
        },
        [](double i) {
            return Rect{i, i, 1e5 + i, 1e5 + i};
        },  // each overlaps all the others
    };
    for (const Shape shape : kinds) {
        const auto steps_for = [&](std::size_t count) {
            Paths paths;
            for (std::size_t i = 0; i < count; ++i) {
                add_outline(paths, shape(static_cast<double>(i)));
            }
            const Budget budget = Budget().for_job();
            const auto cuts = inner_first(paths, std::vector<std::size_t>(count), budget);
            EXPECT_EQ(cuts.front().path, shape == kinds[0] ? count - 1 : 0);
            return budget.spent();
        };
        EXPECT_LE(steps_for(20'000), 14 * steps_for(2000));
    }
}

TEST(BoxRanks, FindsWhatALookAtEveryBoxFinds) {
    std::mt19937 random(1);
    const auto any_box = [&] {
        const auto place = [&] { return static_cast<double>(random() % 12); };
        const PagePoint corner{place(), place()};
        return Rect{corner.x, corner.y, corner.x + place(), corner.y + place()};
    };
    std::vector<Rect> boxes(500);
    std::ranges::generate(boxes, any_box);
    const Budget budget;
    BoxRanks tree(boxes, budget);
    std::vector<std::size_t> ranks;
    for (std::size_t box = 0; box < boxes.size(); ++box) {
        tree.raise(box, ranks.emplace_back(random() % 1000));
        const Rect area = any_box();
        std::size_t highest = 7;
        for (std::size_t i = 0; i < ranks.size(); ++i) {
            highest = area.contains(boxes[i]) ? std::max(highest, ranks[i]) : highest;
        }
        ASSERT_EQ(tree.highest_within(area, 7), highest);
    }
}

double length_of_boundary(const Polygon& polygon, const Clip& clip) {
    Polygon view;
    add_outline(view.rings, {-99, -99, 99, 99});
    const Paths edges =
        boundary_of(polygon, clip, {.frame = std::make_shared<Region>(view, Budget())}, Budget());
    double length = 0;
    for (std::size_t i = 0; i < edges.size(); ++i) {
        length += length_of(edges[i]);
    }
    return length;
}

// On a small grid, edges often lie along each other. A unit edge is seen if its two cells differ.
TEST(Boundary, OfEvenOddShapesAndClipsIsWhereTheCellsOnEitherSideDiffer) {
    constexpr int side = 6;
    std::mt19937 random(2);
    for (int round = 0; round < 300; ++round) {
        std::array<std::vector<Rect>, 2> boxes;
        std::array<Polygon, 2> shapes;
        for (std::size_t i = 0; i < 6; ++i) {
            const auto place = [&] { return static_cast<double>(random() % (side / 2)); };
            const PagePoint at{place(), place()};
            add_outline(shapes[i % 2].rings,
                        boxes[i % 2].emplace_back(
                            Rect{at.x, at.y, at.x + 1 + place(), at.y + 1 + place()}));
            shapes[i % 2].rule = FillRule::evenodd;
        }
        const auto is_inked = [&](int x, int y) {
            return std::ranges::all_of(boxes, [&](const std::vector<Rect>& rings) {
                return std::ranges::count_if(rings,
                                             [&](const Rect& ring) {
                                                 return ring.contains(PagePoint{x + 0.5, y + 0.5});
                                             }) %
                           2 ==
                       1;
            });
        };
        int seen = 0;
        for (int x = 0; x <= side; ++x) {
            for (int y = 0; y <= side; ++y) {
                seen +=
                    (is_inked(x, y) != is_inked(x - 1, y)) + (is_inked(x, y) != is_inked(x, y - 1));
            }
        }
        ASSERT_NEAR(length_of_boundary(shapes[0], std::make_shared<Region>(shapes[1], Budget())),
                    seen, 1e-3)
            << round;
    }
}

}  // namespace
}  // namespace plotd
