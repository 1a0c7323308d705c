// Skala and Bui's Table 1: the classic clippers on segments between each pair of regions.
#include <fmt/format.h>

#include <random>

#include "bench.hpp"
#include "plotd/daemon/clip/cohen_sutherland.hpp"
#include "plotd/daemon/clip/cyrus_beck.hpp"
#include "plotd/daemon/clip/liang_barsky.hpp"
#include "plotd/daemon/clip/skala_bui.hpp"

namespace plotd::bench {
namespace {

constexpr std::size_t region_segments = 4096;

// A region is a side of the window in x and one in y, each −1, 0 or 1.
struct RegionPair {
    const char* name;
    std::array<int, 4> sides;
    bool is_visible;
};

// All pairs that there are but for symmetry and direction, with each outcome that they can have.
constexpr auto region_pairs = std::to_array<RegionPair>({
    {"inside to inside", {0, 0, 0, 0}, true},
    {"inside to edge", {0, 0, 1, 0}, true},
    {"inside to corner", {0, 0, 1, 1}, true},
    {"edge to inside", {1, 0, 0, 0}, true},
    {"edge to the same", {1, 0, 1, 0}, false},
    {"edge to the next edge, seen", {1, 0, 0, 1}, true},
    {"edge to the next edge, unseen", {1, 0, 0, 1}, false},
    {"edge to the opposite edge", {1, 0, -1, 0}, true},
    {"edge to a near corner", {1, 0, 1, 1}, false},
    {"edge to a far corner, seen", {1, 0, -1, 1}, true},
    {"edge to a far corner, unseen", {1, 0, -1, 1}, false},
    {"corner to inside", {1, 1, 0, 0}, true},
    {"corner to the same", {1, 1, 1, 1}, false},
    {"corner to a near edge", {1, 1, 1, 0}, false},
    {"corner to a far edge, seen", {1, 1, -1, 0}, true},
    {"corner to a far edge, unseen", {1, 1, -1, 0}, false},
    {"corner to the next corner", {1, 1, -1, 1}, false},
    {"corner to the opposite corner, seen", {1, 1, -1, -1}, true},
    {"corner to the opposite corner, unseen", {1, 1, -1, -1}, false},
});

const View pyramid{Viewport({0, 0, 2, 2}), Planes::sides};

struct Segments {
    explicit Segments(const RegionPair& pair) {
        std::mt19937_64 random(3);
        const auto within = [&](double low, double high) {
            return std::uniform_real_distribution(low, high)(random);
        };
        const auto point_in = [&](int across, int upright) {
            const double depth = within(0.5, 2);
            const auto coordinate = [&](int where) {
                return depth * (where == 0 ? within(-1, 1) : where * within(1, 4));
            };
            return ClipPoint{coordinate(across), coordinate(upright), 0, depth};
        };
        while (actions.size() < 2 * region_segments) {
            const std::array ends{point_in(pair.sides[0], pair.sides[1]),
                                  point_in(pair.sides[2], pair.sides[3])};
            if (clip_liang_barsky(classify(ends[0], Planes::sides),
                                  classify(ends[1], Planes::sides), Planes::sides)
                    .has_value() == pair.is_visible) {
                actions.insert(actions.end(), {Action::move, Action::draw});
                x.insert(x.end(), {ends[0].x, ends[1].x});
                y.insert(y.end(), {ends[0].y, ends[1].y});
                w.insert(w.end(), {ends[0].w, ends[1].w});
            }
        }
    }

    ClipBatch batch() const { return {x.data(), y.data(), x.data(), w.data(), actions}; }

    std::vector<double> x, y, w;
    std::vector<Action> actions;
};

// Each method is inlined on its own, so it pays only for the classifying that it uses.
template <SegmentMethod method>
[[gnu::flatten]] void clip_pairs(const ClipBatch& batch, StrokeBuffer& out) {
    for (std::size_t i = 0; i < batch.size(); i += 2) {
        if (const std::optional<Segment> part =
                method(classify(batch[i], Planes::sides), classify(batch[i + 1], Planes::sides),
                       Planes::sides)) {
            out.add(Action::move, pyramid.viewport.project(part->from));
            out.add(Action::draw, pyramid.viewport.project(part->to));
        }
    }
    out.take();
}

}  // namespace

void region_table() {
    fmt::print(
        "\n| time over Skala–Bui's | Cohen–Sutherland | Liang–Barsky | Cyrus–Beck | `simd` | "
        "Skala–Bui, ns |\n|---|--:|--:|--:|--:|--:|\n");
    StrokeBuffer out;
    out.make_room_for(2 * region_segments);
    const std::unique_ptr<ViewClipper> simd = make_clipper("simd");
    for (const RegionPair& pair : region_pairs) {
        const Segments segments(pair);
        const ClipBatch batch = segments.batch();
        const std::vector<double> times =
            race({[&] { clip_pairs<clip_skala_bui>(batch, out); },
                  [&] { clip_pairs<clip_cohen_sutherland>(batch, out); },
                  [&] { clip_pairs<clip_liang_barsky>(batch, out); },
                  [&] { clip_pairs<clip_cyrus_beck>(batch, out); },
                  [&] {
                      simd->clip(batch, pyramid, out);
                      out.take();
                  }},
                 60);
        fmt::print("| {} | {:.2f} | {:.2f} | {:.2f} | {:.2f} | {:.1f} |\n", pair.name,
                   times[1] / times[0], times[2] / times[0], times[3] / times[0],
                   times[4] / times[0], times[0] * 1e9 / region_segments);
    }
}

}  // namespace plotd::bench
