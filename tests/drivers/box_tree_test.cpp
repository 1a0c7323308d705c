#include "plotd/drivers/kit/spatial/box_tree.hpp"

#include <gmock/gmock.h>

#include <map>
#include <numbers>
#include <random>

#include "plotd/drivers/kit/fill/edge_index.hpp"
#include "plotd/drivers/kit/page/intervals.hpp"
#include "point_tests.hpp"

namespace plotd {
namespace {

using DeepTriangle = std::array<DeepPoint, 3>;

double drawn_between(std::mt19937& random, double least, double most) {
    return std::uniform_real_distribution(least, most)(random);
}

PagePoint on_wheel(double radius, double turns) {
    const double angle = 2 * std::numbers::pi * turns;
    return {50 + radius * std::cos(angle), 50 + radius * std::sin(angle)};
}

std::vector<DeepTriangle> triangle_fan(int count) {
    const auto rim = [&](int i) { return DeepPoint{on_wheel(50, 1.0 * i / count), 8}; };
    std::vector<DeepTriangle> fan;
    fan.reserve(count);
    for (int i = 0; i < count; ++i) {
        fan.push_back({DeepPoint{{50, 50}, 2}, rim(i), rim(i + 1)});
    }
    return fan;
}

// Small triangles get no fences. Each of the other scenes gets fences of another form.
std::map<std::string, std::vector<DeepTriangle>> triangle_scenes(std::mt19937& random, int count) {
    const auto near = [&](PagePoint p, double reach) {
        return DeepPoint{{p.x + drawn_between(random, -reach, reach),
                          p.y + drawn_between(random, -reach, reach)},
                         drawn_between(random, 0, 10)};
    };
    std::map<std::string, std::vector<DeepTriangle>> scenes{{"fan", triangle_fan(count)}};
    for (int i = 0; i < count; ++i) {
        const PagePoint spot = near({50, 50}, 50).at;
        const double x = 40.0 * i / count;
        scenes["small"].push_back({near(spot, 3), near(spot, 3), near(spot, 3)});
        scenes["heap"].push_back({near({10, 10}, 9), near({90, 30}, 9), near({40, 90}, 9)});
        scenes["slats"].push_back({{{{x, 0}, 1}, {{x + 0.3, 0}, 1}, {{x + 60, 100}, 9}}});
        scenes["copies"].push_back({{{{0, 0}, 1}, {{100, 20}, 5}, {{30, 100}, 9}}});
    }
    return scenes;
}

BoxTree tree_of_triangles(const std::vector<DeepTriangle>& triangles) {
    const auto corners_of = [&](std::size_t i, std::vector<DeepPoint>& corners) {
        corners.insert(corners.end(), triangles[i].begin(), triangles[i].end());
    };
    return {triangles.size(), corners_of, Budget()};
}

// Whether a stretch of the probe is clearly within the triangle and clearly behind it.
bool clearly_hides(const DeepTriangle& triangle, const Probe& probe) {
    const double area = turn(triangle[0].at, triangle[1].at, triangle[2].at);
    Interval part;
    double first_gap = probe.from_depth;
    double last_gap = probe.to_depth;
    for (std::size_t i = 0; i < 3; ++i) {
        const PagePoint a = triangle[(i + 1) % 3].at;
        const PagePoint b = triangle[(i + 2) % 3].at;
        const double first_weight = turn(a, b, probe.from) / area;
        const double last_weight = turn(a, b, probe.to) / area;
        part.keep_positive(first_weight - 1e-7, last_weight - 1e-7);
        first_gap -= first_weight * triangle[i].depth;
        last_gap -= last_weight * triangle[i].depth;
    }
    part.keep_positive(std::min(first_gap, 1e9) - 1e-7, std::min(last_gap, 1e9) - 1e-7);
    return !part.is_empty();
}

TEST(BoxTree, FindsOnceEachTriangleThatHidesPartOfAProbe) {
    std::mt19937 random(1);
    for (const auto& [name, triangles] : triangle_scenes(random, 700)) {
        const BoxTree tree = tree_of_triangles(triangles);
        const auto any_end = [&, &all = triangles] {
            const DeepPoint anywhere{{drawn_between(random, 0, 100), drawn_between(random, 0, 100)},
                                     drawn_between(random, 0, 10)};
            return random() % 3 == 0 ? all[random() % all.size()][random() % 3] : anywhere;
        };
        int hits = 0;
        for (int round = 0; round < 120; ++round) {
            const DeepPoint from = any_end();
            const DeepPoint to = round % 10 == 0 ? from : any_end();
            const Probe probe = round % 3 == 0
                                    ? Probe{from.at, to.at}
                                    : Probe{from.at, to.at, from.depth, to.depth, round % 3 == 1};
            std::vector<int> visits(triangles.size());
            tree.along(probe, [&](std::size_t i) { return ++visits[i] > 0; });
            for (std::size_t i = 0; i < triangles.size(); ++i) {
                const bool hides = clearly_hides(triangles[i], probe);
                ASSERT_TRUE(hides ? visits[i] == 1 : visits[i] <= 1) << name << " " << round;
                hits += hides ? 1 : 0;
            }
        }
        EXPECT_GT(hits, 500) << name;
    }
}

TEST(BoxTree, ASpokeFindsFewFacesOfItsFan) {
    const std::vector<DeepTriangle> fan = triangle_fan(4000);
    const BoxTree tree = tree_of_triangles(fan);
    std::size_t found = 0;
    for (const auto& [hub, rim, next] : fan) {
        tree.along({hub.at, rim.at, hub.depth, rim.depth, true},
                   [&](std::size_t /*item*/) { return ++found > 0; });
    }
    EXPECT_LT(found / fan.size(), fan.size() / 20);
}

// Each has enough edges for the tables of winding numbers. On the grid, many heights are equal.
std::map<std::string, Polygon> polygons_of_many_edges(std::mt19937& random) {
    std::map<std::string, Polygon> polygons;
    for (int ring = 0; ring < 60; ++ring) {
        const PagePoint spot{drawn_between(random, 0, 100), drawn_between(random, 0, 100)};
        std::map<std::string, std::vector<PagePoint>> rings;
        for (int i = 0; i < 40; ++i) {
            const PagePoint round = on_wheel(4, i / 40.0);
            rings["nest"].push_back(on_wheel(50 - 0.8 * ring, (ring % 3 == 0 ? -i : i) / 40.0));
            rings["dots"].push_back({spot.x + round.x - 50, spot.y + round.y - 50});
            rings["grid"].push_back({std::floor(spot.x + drawn_between(random, -9, 9)),
                                     std::floor(spot.y + drawn_between(random, -9, 9))});
        }
        for (const auto& [name, corners] : rings) {
            polygons[name].rings.add(corners);
        }
    }
    return polygons;
}

TEST(EdgeIndex, AgreesWithAWalkRoundEveryEdge) {
    std::mt19937 random(2);
    for (const auto& [name, polygon] : polygons_of_many_edges(random)) {
        const EdgeIndex index(polygon, Budget());
        const Polyline corners = polygon.rings.points();
        for (int round = 0; round < 100; ++round) {
            const PagePoint corner = corners[random() % corners.size()];
            const PagePoint p{drawn_between(random, -5, 105),
                              round % 2 == 0 ? corner.y : drawn_between(random, -5, 105)};
            const PagePoint q = on_wheel(40, drawn_between(random, 0, 1));
            const auto crosses = [&](PagePoint a, PagePoint b) {
                return turn(p, q, a) * turn(p, q, b) < 0 && turn(a, b, p) * turn(a, b, q) < 0;
            };
            int crossings = 0;
            polygon.for_each_edge([&](std::uint32_t from, std::uint32_t to) {
                crossings += crosses(corners[from], corners[to]) ? 1 : 0;
            });

            SCOPED_TRACE(name + " " + std::to_string(round));
            int found = 0;
            index.along(p, q, [&](PagePoint a, PagePoint b) { found += crosses(a, b) ? 1 : 0; });
            ASSERT_EQ(found, crossings);
            ASSERT_TRUE(index.winding_at(corner).is_on_outline);
            const EdgeIndex::Winding winding = index.winding_at(p);
            ASSERT_EQ(winding.is_on_outline, distance_to_outline(polygon, p) < 1e-9);
            if (!winding.is_on_outline) {
                ASSERT_EQ(winding.number, winding_by_angle(polygon, p));
            }
        }
    }
}

}  // namespace
}  // namespace plotd
