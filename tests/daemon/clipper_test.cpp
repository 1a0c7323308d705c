#include <hwy/targets.h>

#include <random>

#include "expect_error.hpp"
#include "plotd/daemon/clip/exact_segment.hpp"
#include "rational_clipper.hpp"

namespace plotd {
namespace {

using Random = std::mt19937_64;
using PointSource = std::function<ClipPoint(Random&)>;

double uniform(Random& random, double least, double most) {
    return std::uniform_real_distribution<double>(least, most)(random);
}

// Each finds other faults: general position; ties, corners and the eye; long runs in and out;
// scale; the vector loop for plain points, with its hand-over and its ties.
std::vector<std::pair<std::string, PointSource>> point_sources() {
    const auto scattered = [](Random& r) {
        return ClipPoint{uniform(r, -3, 3), uniform(r, -3, 3), uniform(r, -2, 2),
                         uniform(r, -1, 3)};
    };
    const auto lattice = [](Random& r) {
        const auto whole = [&](int least, int most) {
            return std::floor(uniform(r, least, most + 1));
        };
        return ClipPoint{whole(-2, 2), whole(-2, 2), whole(-1, 1), whole(-1, 2)};
    };
    const auto walk = [t = 0.0](Random& r) mutable {
        t += uniform(r, 0, 0.04);
        return ClipPoint{1.6 * std::sin(t), 1.3 * std::sin(1.7 * t), 1.1 * std::sin(0.3 * t), 1};
    };
    const auto scaled = [=](Random& r) {
        return blend(std::exp2(uniform(r, -90, 90)), scattered(r), 0, {});
    };
    const auto flat = [](Random& r) {
        const double w = uniform(r, 0.5, 2);
        const double x = r() % 2000 == 0 ? 1 : uniform(r, -3, 3);
        return ClipPoint{w * x, w * uniform(r, -3, 3), w * uniform(r, -1, 1), w};
    };
    const auto flat_lattice = [](Random& r) {
        const auto odd = [&] { return 2 * std::floor(uniform(r, -3, 3)) + 1; };
        return ClipPoint{odd(), odd(), 0, 2};
    };
    return {{"scattered", scattered}, {"lattice", lattice}, {"walk", walk},
            {"scaled", scaled},       {"flat", flat},       {"flat lattice", flat_lattice}};
}

Stream random_stream(const PointSource& source, std::uint64_t seed, std::size_t size) {
    Random random(seed);
    Stream stream;
    ClipPoint point = source(random);
    stream.add(Action::move, point);
    while (stream.size() < size) {
        point = random() % 40 == 0 ? point : source(random);
        stream.add(random() % 25 == 0 ? Action::move : Action::draw, point);
    }
    return stream;
}

Clipped run_clipper(
    std::string_view name, const Stream& stream, const View& view,
    const std::function<std::size_t()>& batch_size = [] { return SIZE_MAX; }) {
    const std::unique_ptr<ViewClipper> clipper = make_clipper(name);
    StrokeBuffer buffer;
    for (std::size_t first = 0; first < stream.size();) {
        const std::size_t count = std::min(batch_size(), stream.size() - first);
        clipper->clip(stream.part(first, count), view, buffer);
        first += count;
    }
    const Strokes strokes = buffer.take();
    return {{strokes.points.begin(), strokes.points.end()},
            {strokes.actions.begin(), strokes.actions.end()},
            buffer.clipped};
}

void for_each_case(std::size_t size, const std::function<void(const Stream&, const View&)>& check) {
    std::uint64_t seed = 0;
    for (const auto& [name, source] : point_sources()) {
        for (const Planes planes : {Planes::sides, Planes::all}) {
            SCOPED_TRACE(name + (planes == Planes::all ? ", six planes" : ", four planes"));
            check(random_stream(source, ++seed, size),
                  {Viewport({10.1, 20.3, 110.7, 77.7}), planes});
        }
    }
}

void for_each_simd_target(const std::function<void()>& check) {
    for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
        SCOPED_TRACE(hwy::TargetName(target));
        hwy::SetSupportedTargetsForTest(target);
        check();
    }
    hwy::SetSupportedTargetsForTest(0);
}

void expect_agreement(const Clipped& actual, const Clipped& exact, const View& view) {
    ASSERT_TRUE(actual.actions == exact.actions);
    EXPECT_EQ(actual.clipped, exact.clipped);
    for (std::size_t i = 0; i < exact.points.size(); ++i) {
        ASSERT_LT(distance(actual.points[i], exact.points[i]), 1e-8) << "point " << i;
        ASSERT_TRUE(view.viewport.area.contains(actual.points[i])) << "point " << i;
    }
}

TEST(Clippers, AgreeWithRationalArithmeticOnEveryTarget) {
    for_each_case(6000, [](const Stream& stream, const View& view) {
        const Clipped exact = RationalClipper(view).clip(stream);
        ASSERT_GT(exact.points.size(), stream.size() / 10);
        const Clipped scalar = run_clipper("homogeneous", stream, view);
        expect_agreement(scalar, exact, view);
        for_each_simd_target([&] { EXPECT_TRUE(run_clipper("simd", stream, view) == scalar); });
    });
}

constexpr std::array all_clippers{"simd",       "homogeneous", "cohen-sutherland", "liang-barsky",
                                  "cyrus-beck", "skala-bui",   "midpoint",         "guard-band"};

void expect_all_to_agree(const Stream& stream, const View& view) {
    const Clipped exact = RationalClipper(view).clip(stream);
    for (const char* name : all_clippers) {
        SCOPED_TRACE(name);
        expect_agreement(run_clipper(name, stream, view), exact, view);
    }
}

TEST(Clippers, AllEightAgreeWithRationalArithmetic) {
    for_each_case(6000, expect_all_to_agree);
}

// Each of x, y and z is below, within or above the volume, in front of the eye or behind it.
TEST(Clippers, AllEightAgreeOverEveryPairOfRegions) {
    constexpr int regions = 54;
    Random random(7);
    const auto point_in = [&](int region) {
        const double w = uniform(random, 0.2, 2);
        const auto coordinate = [&](int side) {
            return w * (side == 0 ? uniform(random, -1, 1) : side * uniform(random, 1, 3));
        };
        return ClipPoint{coordinate(region % 3 - 1), coordinate(region / 3 % 3 - 1),
                         coordinate(region / 9 % 3 - 1), region < 27 ? w : -w};
    };
    Stream stream;
    for (int pair = 0; pair < 4 * regions * regions; ++pair) {
        stream.add(Action::move, point_in(pair % regions));
        stream.add(Action::draw, point_in(pair / regions % regions));
    }
    for (const Planes planes : {Planes::sides, Planes::all}) {
        expect_all_to_agree(stream, {Viewport({0, 0, 100, 50}), planes});
    }
}

TEST(Clippers, GiveTheSameBitsWhereverTheBatchesAreCut) {
    for_each_case(120, [](const Stream& stream, const View& view) {
        const Clipped whole = run_clipper("homogeneous", stream, view);
        for_each_simd_target([&] {
            for (std::size_t cut = 1; cut < stream.size(); ++cut) {
                ASSERT_TRUE(run_clipper("simd", stream, view, [cut] { return cut; }) == whole)
                    << cut;
            }
        });
        EXPECT_TRUE(run_clipper("homogeneous", stream, view, [] { return 1; }) == whole);
    });
}

// The numbers have so few bits that the judge's ends can be transformed in doubles without
// rounding.
TEST(ExactSegmentClipper, AgreesWithRationalArithmetic) {
    Random random(11);
    const auto quarters = [&](int most) { return std::round(uniform(random, -most, most)) / 4; };
    ExactSegmentClipper clipper;
    int visible = 0;
    for (int round = 0; round < 4000; ++round) {
        SCOPED_TRACE(round);
        const View view{Viewport({0, 0, 100, 50}), round % 2 == 0 ? Planes::all : Planes::sides};
        std::array<SourcePoint, 2> ends;
        Stream stream;
        for (SourcePoint& end : ends) {
            const double far = random() % 2 == 0 ? 1 : 0x1p34;
            const double scale = std::exp2(std::round(uniform(random, -200, 200)));
            const std::array p{quarters(6) * far * scale, quarters(6) * far * scale,
                               quarters(3) * scale, scale};
            end.point = {p[0], p[1], p[2], p[3]};
            std::array<double, 4> in_clip_space{};
            for (std::size_t i = 0; i < 16; ++i) {
                double& entry = end.to_clip.rows[i / 4][i % 4];
                entry = (i / 4 == i % 4 ? 1 : 0) + (random() % 4 == 0 ? quarters(5) : 0);
                in_clip_space[i / 4] += entry * p[i % 4];
            }
            const auto [x, y, z, w] = in_clip_space;
            stream.add(stream.size() == 0 ? Action::move : Action::draw, {x, y, z, w});
        }
        const Clipped exact = RationalClipper(view).clip(stream);
        const std::optional<ExactPart> part = clipper.clip(ends[0], ends[1], view.planes);
        ASSERT_EQ(part.has_value(), !exact.points.empty());
        if (part) {
            ++visible;
            ASSERT_LT(distance(view.viewport.image(part->visible.from), exact.points[0]), 1e-12);
            ASSERT_LT(distance(view.viewport.image(part->visible.to), exact.points[1]), 1e-12);
            ASSERT_EQ(part->start_is_cut || part->end_is_cut, exact.clipped == 1);
        }
    }
    EXPECT_GT(visible, 1000);
}

TEST(Clippers, AreChosenByName) {
    EXPECT_THAT(error_of([] { make_clipper("fast"); }), HasSubstr("the clippers are simd, homo"));
}

}  // namespace
}  // namespace plotd
