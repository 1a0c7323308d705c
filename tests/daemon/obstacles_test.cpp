#include "plotd/daemon/ink/obstacles.hpp"

#include <gmock/gmock.h>

#include <deque>
#include <numbers>
#include <random>

#include "plotd/daemon/pipeline/clip_stack.hpp"

namespace plotd {
namespace {

std::vector<PagePoint> star_ring(PagePoint centre, double radius, double dent, int corners) {
    std::vector<PagePoint> ring;
    for (int i = 0; i < corners; ++i) {
        const double angle = 2 * std::numbers::pi * i / corners;
        const double reach = i % 2 == 0 ? radius : dent * radius;
        ring.push_back({centre.x + reach * std::cos(angle), centre.y + reach * std::sin(angle)});
    }
    return ring;
}

// Nests of one form, with a few strangers among them. The radii are whole numbers, so there are
// copies, and discs that just fill the hole of a washer.
std::vector<Polygon> nested_shapes(std::mt19937& random, std::size_t usual_form) {
    std::vector<Polygon> shapes(150);
    for (Polygon& shape : shapes) {
        const PagePoint centre{random() % 30 == 0 ? 60.0 : 50.0, 50};
        const auto radius = static_cast<double>(10 + random() % 12);
        const std::size_t form = random() % 12 == 0 ? random() % 4 : usual_form;
        shape.rings.add(star_ring(centre, radius, form == 1 ? 0.5 : 1, form == 2 ? 30 : 10));
        if (form == 3) {
            shape.rings.add(star_ring(centre, 10, 1, 10));
        }
    }
    return shapes;
}

TEST(Obstacles, NestedFillsHideWhatTheyHideOneByOne) {
    std::mt19937 random(1);
    std::uniform_real_distribution anywhere(25.0, 75.0);
    std::uniform_real_distribution step(-6.0, 6.0);
    int cut = 0;
    for (std::size_t scene = 0; scene < 12; ++scene) {
        const std::vector<Polygon> shapes = nested_shapes(random, scene % 4);
        Obstacles obstacles{Budget()};
        std::vector<Clip> regions;
        for (const Polygon& shape : shapes) {
            regions.push_back(std::make_shared<Region>(shape, Budget()));
            const std::vector<Varyings> varyings(shape.rings.points().size());
            obstacles.add({shape, varyings}, false, true);
        }
        obstacles.build_index();

        for (int round = 0; round < 200; ++round) {
            DeepSegment segment{{anywhere(random), anywhere(random)}};
            segment.to = {segment.from.x + step(random), segment.from.y + step(random)};
            if (round % 3 == 0) {
                const Polyline outline = shapes[random() % shapes.size()].rings[0];
                const std::size_t corner = random() % (outline.size() - 1);
                segment = {outline[corner], outline[corner + 1]};
            }
            const auto order = static_cast<std::uint32_t>(shapes.size() - 1 -
                                                          random() % (round % 2 == 0 ? 8 : 150));
            Intervals expected{Interval{}};
            Intervals parts;
            for (const Clip& later : std::span(regions).subspan(order)) {
                later->parts_inside(segment.from, segment.to, Region::Outline::outside, Budget(),
                                    parts);
                std::ranges::for_each(parts, [&](Interval part) { subtract(expected, part); });
            }
            obstacles.visible_parts(segment, false, order, parts);
            ASSERT_EQ(parts.size(), expected.size()) << scene << " " << round;
            for (std::size_t i = 0; i < parts.size(); ++i) {
                ASSERT_NEAR(parts[i].from, expected[i].from, 1e-12);
                ASSERT_NEAR(parts[i].to, expected[i].to, 1e-12);
            }
            cut += !parts.empty() && parts[0] != Interval{} ? 1 : 0;
        }
    }
    EXPECT_GT(cut, 100);
}

double total_share(const Intervals& parts) {
    double total = 0;
    for (const Interval part : parts) {
        total += part.to - part.from;
    }
    return total;
}

// A leaning cone of 600 faces, with a gap in it. The segments meet enough faces to use patches.
TEST(Obstacles, AFineFanHidesWhatItsFacesHideOneByOne) {
    const std::vector<PagePoint> rim = star_ring({50, 50}, 40, 1, 600);
    std::vector<Facet> facets;
    for (std::size_t i = 0; i < rim.size(); ++i) {
        const PagePoint next = rim[(i + 1) % rim.size()];
        if (i % 250 != 7) {
            facets.push_back({{{{50, -20}, rim[i], next}}, {3, rim[i].y / 10, next.y / 10}});
        }
    }
    Obstacles all{Budget()};
    all.add(facets, nullptr);
    all.build_index();
    std::deque<Obstacles> singles;
    for (const Facet& facet : facets) {
        singles.emplace_back(Budget()).add(std::array{facet}, nullptr);
        singles.back().build_index();
    }

    std::mt19937 random(2);
    std::uniform_real_distribution anywhere(0.0, 100.0);
    std::uniform_real_distribution any_depth(0.0, 10.0);
    int cut = 0;
    for (int round = 0; round < 200; ++round) {
        const DeepSegment segment{{anywhere(random), anywhere(random)},
                                  {anywhere(random), anywhere(random)},
                                  any_depth(random),
                                  any_depth(random)};
        Intervals expected{Interval{}};
        Intervals parts;
        for (Obstacles& single : singles) {
            single.visible_parts(segment, true, 0, parts);
            intersect(expected, parts);
        }
        all.visible_parts(segment, true, 0, parts);
        for (Intervals* list : {&expected, &parts}) {
            std::erase_if(*list, [](Interval part) { return part.to - part.from < 1e-9; });
        }
        ASSERT_TRUE(parts == expected) << round;
        cut += total_share(parts) > 0.1 && total_share(parts) < 0.9 ? 1 : 0;
    }
    EXPECT_GT(cut, 40);
}

TEST(ClipStack, ADeepStackKeepsWhatEachOfItsRegionsKeeps) {
    std::mt19937 random(3);
    std::uniform_real_distribution anywhere(25.0, 75.0);
    int cut = 0;
    for (std::size_t scene = 0; scene < 40; ++scene) {
        const std::vector<Polygon> shapes = nested_shapes(random, scene % 4);
        const DeepSegment line{{20, anywhere(random)}, {80, 50}};
        ClipStack stack{Budget()};
        std::array<Intervals, 2> expected{Intervals{Interval{}}, Intervals{Interval{}}};
        Intervals parts;
        for (const Polygon& shape : std::span(shapes).first(12)) {
            const bool is_mask = &shape == shapes.data() || random() % 2 == 0;
            stack.push(shape, is_mask);
            Region(shape, Budget())
                .parts_inside(line.from, line.to, Region::Outline::inside, Budget(), parts);
            intersect(expected[0], parts);
            intersect(expected[1], is_mask ? parts : Intervals{Interval{}});
            for (const std::size_t i : {0, 1}) {
                (i == 0 ? stack.region() : stack.mask())
                    ->parts_inside(line.from, line.to, Region::Outline::inside, Budget(), parts);
                ASSERT_NEAR(total_share(parts), total_share(expected[i]), 1e-12) << scene;
                cut += parts.empty() ? 0 : 1;
            }
        }
    }
    EXPECT_GT(cut, 200);
}

TEST(ShapeStore, AWasherContainsItselfButNotTheDiscThatFillsItsHole) {
    ShapeStore store;
    const auto add = [&](std::initializer_list<double> radii) {
        Polygon polygon;
        for (const double radius : radii) {
            polygon.rings.add(star_ring({50, 50}, radius, 1, 10));
        }
        return store.add(polygon, Budget());
    };
    const std::uint32_t washer = add({20, 10});
    EXPECT_TRUE(store.contains(washer, washer, Budget()));
    EXPECT_TRUE(store.contains(washer, add({18, 12}), Budget()));
    EXPECT_TRUE(store.contains(add({20}), washer, Budget()));
    EXPECT_FALSE(store.contains(washer, add({10}), Budget()));
    EXPECT_FALSE(store.contains(washer, add({15}), Budget()));
}

}  // namespace
}  // namespace plotd
