#include "plotd/daemon/clip/simd.hpp"

#include <bit>
#include <cstring>

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "plotd/daemon/clip/simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace plotd::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// Lane i holds the segment that ends at vertex i of a block. Bit i of a Bits belongs to lane i.
using Tag = hn::CappedTag<double, 8>;
using Lanes = hn::Vec<Tag>;
using Mask = hn::Mask<Tag>;
using Bits = unsigned;

constexpr Tag tag;
constexpr std::size_t lanes = hn::MaxLanes(tag);
constexpr Bits all_lanes = (1U << lanes) - 1;

HWY_INLINE Bits bits_of(Mask mask) {
    std::array<std::uint8_t, 8> bytes{};
    hn::StoreMaskBits(tag, mask, bytes.data());
    return bytes[0];
}

// The multiplication gathers the low bit of each byte into the top byte.
HWY_INLINE Bits draw_bits(const Action* actions) {
    static_assert(std::endian::native == std::endian::little);
    std::uint64_t bytes = 0;
    std::memcpy(&bytes, actions, lanes);
    return static_cast<Bits>(bytes * 0x0102040810204080 >> 56);
}

struct Points {
    Lanes x, y, z, w;
};

HWY_INLINE Points load(const ClipBatch& batch, std::size_t i) {
    return {hn::LoadU(tag, batch.x + i), hn::LoadU(tag, batch.y + i), hn::LoadU(tag, batch.z + i),
            hn::LoadU(tag, batch.w + i)};
}

HWY_INLINE Lanes slack_of(Lanes w) {
    return hn::Mul(hn::Set(tag, boundary_slack), hn::Abs(w));
}

template <Planes planes>
HWY_INLINE Mask is_inside(const Points& p) {
    Lanes farthest = hn::Max(hn::Abs(p.x), hn::Abs(p.y));
    if constexpr (planes == Planes::all) {
        farthest = hn::Max(farthest, hn::Abs(p.z));
    }
    return hn::And(hn::Le(hn::Sub(farthest, p.w), slack_of(p.w)), hn::Gt(p.w, hn::Zero(tag)));
}

// `value`, negated where `side` is negative.
HWY_INLINE Lanes seen_from(Lanes side, Lanes value) {
    return hn::Xor(value, hn::And(side, hn::SignBit(tag)));
}

// Both ends are behind the eye, or outside the boundary that `a` is nearest to on some axis.
template <Planes planes>
HWY_INLINE Mask is_rejected(const Points& a, const Points& b) {
    const auto on_axis = [&](Lanes at_a, Lanes at_b) HWY_ATTR {
        return hn::And(hn::Gt(hn::Sub(hn::Abs(at_a), a.w), slack_of(a.w)),
                       hn::Gt(hn::Sub(seen_from(at_a, at_b), b.w), slack_of(b.w)));
    };
    const Mask rejected = hn::Or(hn::Or(on_axis(a.x, b.x), on_axis(a.y, b.y)),
                                 hn::Le(hn::Max(a.w, b.w), hn::Zero(tag)));
    return planes == Planes::all ? hn::Or(rejected, on_axis(a.z, b.z)) : rejected;
}

struct Places {
    Lanes from, to;
};

HWY_INLINE Mask is_before(const Places& p, const Places& q) {
    return hn::Lt(hn::Mul(p.to, q.from), hn::Mul(q.to, p.from));
}

// Where segments from a to b last enter the volume. With a and b swapped, this gives where they
// first leave it.
struct Entry {
    Places place;
    Mask never;
};

// A point with w > 0 can be outside only the nearer boundary of an axis. So if all points of a
// block have w > 0, only half of the boundaries are tested.
template <bool with_depth, bool with_far_sides>
HWY_INLINE Entry find_entry(const Points& a, const Points& b) {
    Entry entry{{hn::Set(tag, 1), hn::Zero(tag)}, hn::FirstN(tag, 0)};
    const auto meet = [&](Lanes side_a, Lanes side_b, bool is_first) HWY_ATTR {
        const Places crossing{hn::Sub(b.w, side_b), hn::Sub(side_a, a.w)};
        const Mask outside = hn::Gt(crossing.to, slack_of(a.w));
        const Mask later = is_first ? outside : hn::And(outside, is_before(entry.place, crossing));
        entry = {{hn::IfThenElse(later, crossing.from, entry.place.from),
                  hn::IfThenElse(later, crossing.to, entry.place.to)},
                 hn::Or(entry.never, hn::And(outside, hn::Le(crossing.from, slack_of(b.w))))};
    };
    const auto on_axis = [&](Lanes at_a, Lanes at_b, bool is_first) HWY_ATTR {
        meet(hn::Abs(at_a), seen_from(at_a, at_b), is_first);
        if constexpr (with_far_sides) {
            meet(hn::Neg(hn::Abs(at_a)), hn::Neg(seen_from(at_a, at_b)), false);
        }
    };
    on_axis(a.x, b.x, true);
    on_axis(a.y, b.y, false);
    if constexpr (with_depth) {
        on_axis(a.z, b.z, false);
    }
    return entry;
}

// clip_homogeneous, up to its choice of places.
struct Spans {
    Places enter, leave;
    Mask visible;
};

template <bool with_depth, bool with_far_sides>
HWY_INLINE Spans find_spans(const Points& a, const Points& b) {
    const Entry in = find_entry<with_depth, with_far_sides>(a, b);
    const Entry out = find_entry<with_depth, with_far_sides>(b, a);
    const Places leave{out.place.to, out.place.from};
    const Places nearly_left{leave.from, hn::Mul(leave.to, hn::Set(tag, 1 - boundary_slack))};
    return {in.place, leave,
            hn::AndNot(hn::Or(in.never, out.never), is_before(in.place, nearly_left))};
}

// In front of the eye, and between near and far if those clip.
template <Planes planes>
HWY_INLINE Mask is_in_depth(const Points& p) {
    return planes == Planes::all ? hn::Lt(hn::Abs(p.z), p.w) : hn::Gt(p.w, hn::Zero(tag));
}

HWY_INLINE Lanes blend(const Places& place, Lanes at_a, Lanes at_b) {
    return hn::Add(hn::Mul(place.from, at_a), hn::Mul(place.to, at_b));
}

HWY_INLINE Points point_at(const Places& place, const Points& a, const Points& b) {
    return {blend(place, a.x, b.x), blend(place, a.y, b.y), a.z, blend(place, a.w, b.w)};
}

HWY_INLINE Mask has_image(const Places& place, const Points& a, const Points& b) {
    const Lanes terms = blend(place, hn::Abs(a.w), hn::Abs(b.w));
    return hn::Gt(blend(place, a.w, b.w), hn::Mul(hn::Set(tag, boundary_slack), terms));
}

struct OnPage {
    Lanes x, y;
};

HWY_INLINE OnPage project(const Points& p, const Viewport& viewport) {
    const Lanes reciprocal = hn::Div(hn::Set(tag, 1), p.w);
    const Lanes x = hn::Add(hn::Set(tag, viewport.centre.x),
                            hn::Mul(hn::Mul(p.x, reciprocal), hn::Set(tag, viewport.half.width)));
    const Lanes y = hn::Sub(hn::Set(tag, viewport.centre.y),
                            hn::Mul(hn::Mul(p.y, reciprocal), hn::Set(tag, viewport.half.height)));
    const Rect& area = viewport.area;
    return {hn::Min(hn::Max(x, hn::Set(tag, area.left)), hn::Set(tag, area.right)),
            hn::Min(hn::Max(y, hn::Set(tag, area.top)), hn::Set(tag, area.bottom))};
}

// What four segments put out, for each choice of those that need a move and those that are drawn.
struct Pattern {
    std::array<Action, 8> actions{};
    std::uint16_t kept = 0;  // of their 16 numbers: start x, start y, end x, end y, and so on
    std::uint16_t size = 0;
};

constexpr std::array<Pattern, 256> patterns = [] {
    std::array<Pattern, 256> table{};
    for (Bits index = 0; index < table.size(); ++index) {
        for (Bits point = 0; point < 8; ++point) {
            if ((index >> (point / 2 + point % 2 * 4) & 1) != 0) {
                table[index].actions[table[index].size++] = static_cast<Action>(point % 2);
                table[index].kept |= 0b11 << 2 * point;
            }
        }
    }
    return table;
}();

// For each choice of lanes, the order that brings them to the front. Highway 1.0's own Compress has
// GCC copy such a table to the stack at every call.
alignas(64) constexpr auto packing_orders = [] {
    std::array<std::array<std::int64_t, lanes>, all_lanes + 1> table{};
    for (Bits chosen = 0; chosen < table.size(); ++chosen) {
        for (Bits lane = 0, count = 0; lane < lanes; ++lane) {
            table[chosen][count] = lane;
            count += chosen >> lane & 1;
        }
    }
    return table;
}();

// The output's end, in locals that the compiler can keep in registers.
struct Cursor {
    PagePoint* points;
    Action* actions;
    std::size_t size;
    std::uint64_t clipped;

    HWY_INLINE void emit_draws(const OnPage& ends) {
        hn::StoreInterleaved2(ends.x, ends.y, tag, &points[size].x);
        std::memset(actions + size, static_cast<int>(Action::draw), lanes);
        size += lanes;
    }

    // Packs the chosen points without a branch, which would be mispredicted for most blocks.
    HWY_INLINE void emit(const OnPage& starts, const OnPage& ends, Bits moves, Bits draws) {
        const Pattern& low = patterns[(moves & 0xf) | (draws & 0xf) << 4];
        const Pattern& high = patterns[moves >> 4 | (draws & 0xf0)];
        std::memcpy(actions + size, low.actions.data(), 8);
        std::memcpy(actions + size + low.size, high.actions.data(), 8);

        alignas(64) std::array<double, 4 * lanes> numbers;
        hn::StoreInterleaved4(starts.x, starts.y, ends.x, ends.y, tag, numbers.data());
        const Bits kept = low.kept | Bits{high.kept} << 16;
        double* out = &points[size].x;
        for (std::size_t first = 0; first < numbers.size(); first += lanes) {
            const Bits chosen = kept >> first & all_lanes;
            const auto order = hn::SetTableIndices(tag, packing_orders[chosen].data());
            hn::StoreU(hn::TableLookupLanes(hn::Load(tag, &numbers[first]), order), tag, out);
            out += hwy::PopCount(chosen);
        }
        size += low.size + high.size;
    }
};

// Clips whole blocks from vertex `i` on, where i ≥ 1, and returns the index at which it stopped. It
// stops when less than a block is left, or at a block that touches the eye. The reference clipper
// takes over there.
template <Planes planes>
std::size_t clip_blocks(const ClipBatch& vertices, std::size_t i, const View& view,
                        bool& pen_at_previous, StrokeBuffer& buffer) {
    const ClipBatch batch = vertices;
    const Viewport viewport = view.viewport;
    Cursor out{buffer.points.data(), buffer.actions.data(), buffer.size, buffer.clipped};
    Bits pen_there = pen_at_previous ? 1 : 0;
    Bits previous_inside = classify(batch[i - 1], planes).outcode == 0 ? 1 : 0;
    Bits last_shown = all_lanes;
    for (; i + lanes <= batch.size(); i += lanes) {
        const Points b = load(batch, i);
        const Bits draws = draw_bits(&batch.actions[i]);
        const Bits b_inside = bits_of(is_inside<planes>(b));
        const Bits a_inside = (b_inside << 1 | previous_inside) & all_lanes;
        previous_inside = b_inside >> (lanes - 1);
        if (((draws & b_inside) << 1 | pen_there) == (all_lanes << 1 | 1)) {
            out.emit_draws(project(b, viewport));
            continue;
        }

        const Points a = load(batch, i - 1);
        const Bits partial = draws & ~(a_inside & b_inside);
        // Trivial rejection pays only in the middle of a run of outside points. The two masks are
        // tested together, because a separate branch on the second would be mispredicted.
        if (HWY_UNLIKELY((last_shown | b_inside) == 0) &&
            bits_of(is_rejected<planes>(a, b)) == all_lanes) {
            out.clipped += hwy::PopCount(partial);
            continue;
        }

        Points from = a;
        Points to = b;
        Bits shown = draws;
        if (partial != 0) {
            Spans spans;
            if (HWY_LIKELY(bits_of(hn::And(is_in_depth<planes>(a), is_in_depth<planes>(b))) ==
                           all_lanes)) {
                spans = find_spans<false, false>(a, b);
            } else {
                spans = find_spans<planes == Planes::all, true>(a, b);
                const Mask imaged =
                    hn::And(has_image(spans.enter, a, b), has_image(spans.leave, a, b));
                if ((draws & bits_of(hn::AndNot(imaged, spans.visible))) != 0) {
                    break;
                }
            }
            shown &= bits_of(spans.visible);
            from = point_at(spans.enter, a, b);
            to = point_at(spans.leave, a, b);
        }
        const Bits pen_at_start = (shown & b_inside) << 1 | pen_there;
        out.emit(project(from, viewport), project(to, viewport), shown & ~pen_at_start, shown);
        out.clipped += hwy::PopCount(partial);
        pen_there = pen_at_start >> lanes;
        last_shown = shown;
    }
    pen_at_previous = pen_there != 0;
    buffer.size = out.size;
    buffer.clipped = out.clipped;
    return i;
}

void clip_batch(const ClipBatch& batch, const View& view, HomogeneousClipper& reference,
                StrokeBuffer& out) {
    const auto blocks =
        view.planes == Planes::all ? clip_blocks<Planes::all> : clip_blocks<Planes::sides>;
    std::size_t i = 0;
    while (i < batch.size()) {
        // A whole block, so that the loads of the next one are aligned if the batch is.
        for (const std::size_t end = std::min(i + lanes, batch.size()); i < end; ++i) {
            reference.add(batch.actions[i], batch[i], view, out);
        }
        bool pen_there = reference.pen_at_previous();
        i = blocks(batch, i, view, pen_there, out);
        reference.resume(batch[i - 1], pen_there, view);
    }
}

const char* target_name() {
    return hwy::TargetName(HWY_TARGET);
}

}  // namespace
}  // namespace plotd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace plotd {

HWY_EXPORT(clip_batch);
HWY_EXPORT(target_name);

void SimdClipper::clip(const ClipBatch& batch, const View& view, StrokeBuffer& out) {
    out.make_room_for(batch.size());
    HWY_DYNAMIC_DISPATCH(clip_batch)(batch, view, reference_, out);
}

const char* simd_target() {
    return HWY_DYNAMIC_DISPATCH(target_name)();
}

}  // namespace plotd
#endif
