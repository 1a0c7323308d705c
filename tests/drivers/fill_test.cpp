#include <gmock/gmock.h>

#include <numbers>
#include <random>
#include <set>

#include "expect_error.hpp"
#include "plotd/drivers/kit/fill/hatch.hpp"
#include "plotd/drivers/raster/midpoint.hpp"
#include "plotd/drivers/raster/painter.hpp"
#include "point_tests.hpp"

namespace plotd {
namespace {

// On a grid, corners and edges coincide all the time.
Polygon random_polygon(std::mt19937& random, std::size_t corners, bool is_on_grid) {
    const auto coordinate = [&] {
        return is_on_grid ? 5.0 * static_cast<double>(random() % 9)
                          : std::uniform_real_distribution(-5.0, 45.0)(random);
    };
    Polygon polygon{.rule = random() % 2 == 0 ? FillRule::evenodd : FillRule::nonzero};
    for (std::size_t rings = 1 + random() % 3; rings > 0; --rings) {
        polygon.rings.move({coordinate(), coordinate()});
        for (std::size_t i = 1; i < corners; ++i) {
            polygon.rings.draw({coordinate(), coordinate()});
        }
    }
    return polygon;
}

bool contains(const Polygon& polygon, PagePoint p) {
    const long winding = winding_by_angle(polygon, p);
    return polygon.rule == FillRule::evenodd ? winding % 2 != 0 : winding != 0;
}

TEST(Raster, RandomPolygonsMatchAPointTestOfEveryPixelCentre) {
    std::mt19937 random(1);
    for (std::size_t round = 0; round < 60; ++round) {
        const Polygon polygon = random_polygon(random, round % 10 == 0 ? 60 : 3 + round % 6, false);
        raster::Painter painter(40, 40, {1, false}, 0, Budget());
        painter.fill({polygon});
        for (int i = 0; i < 40 * 40; ++i) {
            const auto [y, x] = std::div(i, 40);
            ASSERT_EQ(painter.image().at(x, y) != 0, contains(polygon, {x + 0.5, y + 0.5}))
                << round;
        }
    }
}

// Splits triangles at grid points, so that many pixel centres lie exactly on edges and corners.
TEST(Raster, ARandomTriangulationCoversEveryPixelExactlyOnce) {
    std::mt19937 random(2);
    for (int round = 0; round < 20; ++round) {
        std::vector<std::array<PagePoint, 3>> triangles{{{{-1, -1}, {200, -1}, {-1, 200}}}};
        for (int i = 0; i < 60; ++i) {
            const double unit = round % 2 == 0 ? 1 : 0.37;
            const PagePoint p{unit * static_cast<double>(random() % 50),
                              unit * static_cast<double>(random() % 50)};
            for (const auto& [a, b, c] : std::exchange(triangles, {})) {
                if (std::min({turn(a, b, p), turn(b, c, p), turn(c, a, p)}) > 1e-6) {
                    triangles.insert(triangles.end(), {{a, b, p}, {b, c, p}, {c, a, p}});
                } else {
                    triangles.push_back({a, b, c});
                }
            }
        }
        std::vector<int> counts(std::size_t{50} * 50);
        ScanConverter scan{Budget()};
        for (const auto& triangle : triangles) {
            Polygon polygon;
            polygon.rings.add(triangle, random() % 2 == 0);
            if (random() % 2 == 0) {  // an empty ring sends it through the edge table
                polygon.rings.add(std::array{triangle[0], triangle[0]});
            }
            scan.load(polygon, {0, 50}, std::identity());
            scan.pixels({0, 50}, raster::unshifted, [&](int y, int first, int end) {
                for (int x = first; x < end; ++x) {
                    ++counts[50 * y + x];
                }
            });
        }
        EXPECT_THAT(counts, testing::Each(1));
    }
}

TEST(Raster, MidpointLinesAreNearestToTheLineAndTheSameBothWays) {
    for (int i = 0; i < 21 * 21; ++i) {
        const int dx = i % 21 - 10;
        const int dy = i / 21 - 10;
        std::set<std::pair<int, int>> there;
        std::set<std::pair<int, int>> back;
        raster::midpoint_line(0, 0, dx, dy, [&](int x, int y) { there.insert({x, y}); });
        raster::midpoint_line(dx, dy, 0, 0, [&](int x, int y) { back.insert({x, y}); });
        const int longer = std::max(std::abs(dx), std::abs(dy));
        EXPECT_EQ(there, back);
        EXPECT_EQ(there.size(), longer + 1);
        for (const auto& [x, y] : there) {
            EXPECT_LE(2 * std::abs(x * dy - y * dx), longer);
        }
    }
}

TEST(Raster, MidpointCirclesAreWithinHalfAPixel) {
    for (int radius = 0; radius < 50; ++radius) {
        raster::midpoint_circle(radius,
                                [&](int x, int y) { EXPECT_NEAR(std::hypot(x, y), radius, 0.5); });
    }
}

TEST(Region, KeepsOfALineWhatAPointTestKeeps) {
    std::mt19937 random(3);
    for (std::size_t round = 0; round < 400; ++round) {
        const Polygon polygon = random_polygon(random, 3 + round % 5, round % 2 == 0);
        const Region region(polygon, Budget());
        const Polygon ends = random_polygon(random, 4, round % 2 == 0);
        ends.for_each_edge([&](std::uint32_t from, std::uint32_t to) {
            const PagePoint a = ends.rings.points()[from];
            const PagePoint b = ends.rings.points()[to];
            for (const auto outline : {Region::Outline::inside, Region::Outline::outside}) {
                Intervals parts;
                region.parts_inside(a, b, outline, Budget(), parts);
                for (int step = 0; step < 9; ++step) {
                    const double share = 0.0137 + step * 0.1171;
                    const PagePoint p = between(a, b, share);
                    const bool is_kept = std::ranges::any_of(parts, [&](Interval part) {
                        return part.from <= share && share <= part.to;
                    });
                    ASSERT_EQ(is_kept, distance_to_outline(polygon, p) < 1e-9
                                           ? outline == Region::Outline::inside
                                           : contains(polygon, p))
                        << round;
                }
            }
        });
    }
}

// Round a few centres, and each either way round.
Polygon random_ellipses(std::mt19937& random, int count, int corners) {
    std::uniform_real_distribution radius(1.0, 20.0);
    Polygon polygon{.rule = random() % 2 == 0 ? FillRule::evenodd : FillRule::nonzero};
    for (int ring = 0; ring < count; ++ring) {
        const double centre = 19.0 + static_cast<double>(random() % 3);
        const double width = radius(random);
        const double height = random() % 2 == 0 ? width : -width / 2;
        polygon.rings.move({centre + width, 20});
        for (int i = 1; i <= corners; ++i) {
            const double angle = 2 * std::numbers::pi * i / corners;
            polygon.rings.draw({centre + width * std::cos(angle), 20 + height * std::sin(angle)});
        }
    }
    return polygon;
}

TEST(Region, OfOneRoundRingOrOfManyKeepsOfADashWhatAPointTestKeeps) {
    std::mt19937 random(7);
    std::uniform_real_distribution place(-3.0, 43.0);
    for (const int rings : {1, 1, 1, 2, 2, 60, 60, 61}) {
        const Polygon polygon = random_ellipses(random, rings, 90);
        const Region region(polygon, Budget());
        for (int dash = 0; dash < 300; ++dash) {
            const PagePoint a{place(random), place(random)};
            const PagePoint b =
                between(a, {place(random), place(random)}, dash % 4 == 0 ? 1 : 0.02);
            Intervals parts;
            region.parts_inside(a, b, Region::Outline::inside, Budget(), parts);
            for (const double share : {0.03, 0.9}) {
                ASSERT_EQ(overlap(parts, {{share, share}}), contains(polygon, between(a, b, share)))
                    << rings << " rings, dash " << dash;
            }
        }
    }
}

Paths hatched(const Polygon& polygon, const HatchLines& lines, const Limits& limits = {}) {
    return hatch(polygon, std::array{lines}, limits);
}

TEST(Hatch, NeverLeavesItsShapeAndHasItsArea) {
    std::mt19937 random(4);
    for (std::size_t round = 0; round < 30; ++round) {
        const Polygon polygon = random_polygon(random, 4 + round % 4, round % 3 == 0);
        const double angle = round % 2 == 0 ? 45.0 * static_cast<double>(round % 4)
                                            : 13.0 * static_cast<double>(round);
        const Paths zigzags = hatched(polygon, {.angle = angle, .spacing = 1.5});
        for (std::size_t i = 0; i < zigzags.size(); ++i) {
            for (std::size_t j = 1; j < zigzags[i].size(); ++j) {
                for (const double share : {0.01, 0.37, 0.81}) {
                    const PagePoint p = between(zigzags[i][j - 1], zigzags[i][j], share);
                    ASSERT_TRUE(contains(polygon, p) || distance_to_outline(polygon, p) < 1e-9)
                        << round;
                }
            }
        }

        const Paths lines = hatched(polygon, {.angle = angle, .spacing = 0.1, .zigzags = false});
        double length = 0;
        for (std::size_t i = 0; i < lines.size(); ++i) {
            length += length_of(lines[i]);
        }
        double area = 0;
        for (int i = 0; i < 4000; ++i) {  // on a lattice that lines up with no edge
            area += contains(polygon,
                             {-5 + (i + 0.5) / 80, -5 + 50 * std::fmod(i * std::numbers::phi, 1)})
                        ? 2500.0 / 4000
                        : 0;
        }
        EXPECT_NEAR(length * 0.1, area, 0.02 * area + 5) << round;
    }
}

TEST(Hatch, ASquareIsOneZigzagAndASliverGetsALine) {
    Polygon square;
    square.rings.add(std::vector<PagePoint>{{0, 0}, {10, 0}, {10, 10}, {0, 10}});
    EXPECT_EQ(hatched(square, {.angle = 30, .spacing = 0.5}).size(), 1);
    EXPECT_EQ(length_of(hatched(square, {.angle = 0, .spacing = 100})[0]), 10);
}

TEST(Hatch, TheLimitsBoundAllSetsOfLinesTogether) {
    Polygon square;
    square.rings.add(std::vector<PagePoint>{{0, 0}, {10, 0}, {10, 10}, {0, 10}});
    const std::array crossed{HatchLines{.angle = 0, .zigzags = false},
                             HatchLines{.angle = 90, .zigzags = false}};
    EXPECT_EQ(hatch(square, crossed, Limits{.gathered_vertices = 40, .hatch_lines = 20}).size(),
              20);
    EXPECT_THAT(error_of([&] { hatch(square, crossed, Limits{.hatch_lines = 19}); }),
                HasSubstr("20 lines pass the limit hatch-lines = 19"));
    EXPECT_THAT(error_of([&] { hatch(square, crossed, Limits{.gathered_vertices = 39}); }),
                HasSubstr("gathered-vertices = 39"));
}

}  // namespace
}  // namespace plotd
