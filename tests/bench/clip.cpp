// Clip and divide, beside AGG, GEOS and memcpy.

#include <agg_conv_clip_polyline.h>
#include <fmt/format.h>
#include <geos_c.h>
#include <hwy/aligned_allocator.h>
#include <hwy/targets.h>

#include <cstring>

#include "bench.hpp"
#include "plotd/daemon/ink/stroke_meter.hpp"
#include "plotd/daemon/pipeline/projector.hpp"
#include "workloads.hpp"

namespace plotd::bench {
namespace {

constexpr std::size_t vertices = 65'536;
constexpr int rounds = 150;

// The page is the window's size, so that all rivals can be held to the same visible length.
const Viewport window(Rect{0, 0, 2, 2});

class Agg {
public:
    explicit Agg(const std::vector<double>& xy) : xy_(xy) { out_.make_room_for(vertices); }

    Strokes run() {
        agg::conv_clip_polyline<Agg> clipper(*this);
        clipper.clip_box(-1, -1, 1, 1);
        clipper.rewind(0);
        PagePoint p;
        while (const unsigned command = clipper.vertex(&p.x, &p.y)) {
            out_.add(agg::is_move_to(command) ? Action::move : Action::draw, p);
        }
        return out_.take();
    }

    void rewind(unsigned /*path*/) { next_ = 0; }

    unsigned vertex(double* x, double* y) {
        if (next_ == xy_.size()) {
            return agg::path_cmd_stop;
        }
        *x = xy_[next_++];
        *y = xy_[next_++];
        return next_ == 2 ? agg::path_cmd_move_to : agg::path_cmd_line_to;
    }

private:
    const std::vector<double>& xy_;
    std::size_t next_ = 0;
    StrokeBuffer out_;
};

class Geos {
public:
    using Geometry = std::unique_ptr<GEOSGeometry, void (*)(GEOSGeometry*)>;

    explicit Geos(const std::vector<double>& xy) {
        initGEOS(nullptr, nullptr);
        line_.reset(
            GEOSGeom_createLineString(GEOSCoordSeq_copyFromBuffer(xy.data(), vertices, 0, 0)));
    }

    Geometry run() const { return {GEOSClipByRect(line_.get(), -1, -1, 1, 1), GEOSGeom_destroy}; }

private:
    Geometry line_{nullptr, GEOSGeom_destroy};
};

// Homogeneous points with a w that varies, so that the divide is a real one.
class Ours {
public:
    explicit Ours(const std::vector<double>& xy) : actions_(vertices, Action::draw) {
        actions_[0] = Action::move;
        for (std::size_t i = 0; i < vertices; ++i) {
            const double w = 1.5 + std::sin(static_cast<double>(i) / 100);
            column(0)[i] = xy[2 * i] * w;
            column(1)[i] = xy[2 * i + 1] * w;
            column(2)[i] = 0.25 * w;
            column(3)[i] = w;
        }
    }

    Strokes run(const char* clipper, Planes planes) {
        make_clipper(clipper)->clip({column(0), column(1), column(2), column(3), actions_},
                                    {window, planes}, out_);
        return out_.take();
    }

    void copy() { std::memcpy(copy_.get(), numbers_.get(), 4 * vertices * sizeof(double)); }

private:
    double* column(std::size_t i) { return numbers_.get() + i * vertices; }

    decltype(hwy::AllocateAligned<double>(0)) numbers_ = hwy::AllocateAligned<double>(4 * vertices);
    decltype(numbers_) copy_ = hwy::AllocateAligned<double>(4 * vertices);
    std::vector<Action> actions_;
    StrokeBuffer out_;
};

double length_of(const Strokes& strokes) {
    StrokeMeter meter;
    meter.draw(strokes);
    return meter.totals().drawn_mm;
}

void check_agreement(Ours& ours, Agg& agg, const Geos& geos) {
    double by_geos = 0;
    GEOSLength(geos.run().get(), &by_geos);
    for (const double length : {length_of(ours.run("simd", Planes::all)), length_of(agg.run())}) {
        if (std::abs(length / by_geos - 1) > 1e-3) {
            throw Error(fmt::format("a visible length of {}, but {} by GEOS", length, by_geos));
        }
    }
}

void measure(const std::string& name, const std::vector<double>& xy, double lead,
             std::optional<Target> over_memcpy) {
    Agg agg(xy);
    const Geos geos(xy);
    Ours ours(xy);
    check_agreement(ours, agg, geos);
    ClipBlock block;
    const ClipTransform transform(Matrix::rotation(30));

    const auto simd = [&](std::int64_t targets, Planes planes) {
        return [&ours, targets, planes] {
            hwy::SetSupportedTargetsForTest(targets);
            ours.run("simd", planes);
        };
    };
    hwy::SetSupportedTargetsForTest(0);
    const std::int64_t all = hwy::SupportedTargets() & HWY_TARGETS;
    const std::int64_t narrow = all & ~(HWY_AVX3 | HWY_AVX3_DL);
    const std::vector<double> times = race(
        {[&] { agg.run(); }, [&] { geos.run(); }, [&] { ours.copy(); },
         [&] { ours.run("homogeneous", Planes::all); }, simd(narrow, Planes::all),
         simd(all, Planes::all), simd(all, Planes::sides),
         [&] {
             for (std::size_t i = 0; i < vertices; i += ClipBlock::capacity) {
                 transform_block(transform,
                                 {2, std::span(xy).subspan(2 * i, 2 * ClipBlock::capacity)}, block);
             }
         }},
        rounds);
    hwy::SetSupportedTargetsForTest(0);

    const std::string best = hwy::TargetName(all & -all);
    const std::string second = hwy::TargetName(narrow & -narrow);
    const std::vector<std::string> labels{"AGG conv_clip_polyline",
                                          "GEOS ClipByRect",
                                          "memcpy of x, y, z, w",
                                          "plotd, scalar",
                                          "plotd, " + second,
                                          "plotd, " + best,
                                          "plotd, " + best + ", four planes",
                                          "the transform before it"};
    const bool has_avx512 = narrow != all;
    for (std::size_t i = 0; i < times.size(); ++i) {
        if (has_avx512 || i != 5) {
            report(fmt::format("clip `{}`: {}", name, labels[i]), times[i] * 1e9 / vertices,
                   "ns/vertex");
        }
    }
    const double rival = std::min(times[0], times[1]);
    const auto ratio = [&](const std::string& who) {
        return fmt::format("clip `{}`: speed over the faster library, {}", name, who);
    };
    report(ratio("scalar"), rival / times[3], "×");
    report(ratio(second), rival / times[4], "×", at_least(1));
    if (has_avx512) {
        report(ratio(best), rival / times[5], "×", at_least(lead));
        report(fmt::format("clip `{}`: time over memcpy's, {}", name, best), times[5] / times[2],
               "×", over_memcpy);
    }
}

}  // namespace

void clip() {
    measure("drawing", drawing_workload(vertices), 4, at_most(2.3));
    measure("scatter", scatter_workload(vertices), 18, std::nullopt);
}

}  // namespace plotd::bench
