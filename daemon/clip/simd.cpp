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

// How far the points are outside the nearer boundary of an axis.
HWY_INLINE Lanes excess(Lanes coordinate, Lanes w) {
    return hn::Sub(hn::Abs(coordinate), w);
}

// Most points are plain: well within the depth, and not within the slack of a side. Between plain
// points, signs decide everything, in a third fewer instructions.
template <Planes planes>
HWY_INLINE bool are_plain(const Points& p) {
    const Lanes to_side = hn::Min(hn::Abs(excess(p.x, p.w)), hn::Abs(excess(p.y, p.w)));
    const Lanes to_depth = planes == Planes::all ? hn::Sub(p.w, hn::Abs(p.z)) : p.w;
    const Lanes slack = hn::Mul(hn::Set(tag, boundary_slack), p.w);
    return hn::AllFalse(tag, hn::Le(hn::Min(to_side, to_depth), slack));
}

HWY_INLINE Mask is_positive(Lanes value) {
    return hn::Gt(value, hn::Zero(tag));
}

HWY_INLINE Mask is_plainly_outside(const Points& p) {
    return hn::Or(is_positive(excess(p.x, p.w)), is_positive(excess(p.y, p.w)));
}

HWY_INLINE Mask is_plainly_rejected(const Points& a, const Points& b) {
    return hn::Or(hn::And(hn::Gt(hn::Abs(a.x), a.w), hn::Gt(seen_from(a.x, b.x), b.w)),
                  hn::And(hn::Gt(hn::Abs(a.y), a.w), hn::Gt(seen_from(a.y, b.y), b.w)));
}

// As find_entry. The weight `from` is negative if one boundary has both ends outside it.
HWY_INLINE Places find_plain_entry(const Points& a, const Points& b) {
    const Places on_x{hn::Sub(b.w, seen_from(a.x, b.x)), excess(a.x, a.w)};
    const Places on_y{hn::Sub(b.w, seen_from(a.y, b.y)), excess(a.y, a.w)};
    const Places first{hn::IfThenElse(is_positive(on_x.to), on_x.from, hn::Set(tag, 1)),
                       hn::Max(on_x.to, hn::Zero(tag))};
    const Mask later = hn::And(is_positive(on_y.to), is_before(first, on_y));
    return {hn::IfThenElse(later, on_y.from, first.from), hn::IfThenElse(later, on_y.to, first.to)};
}

// A rejected segment has two negative weights. One is raised to 0, or their product would be
// positive and could make the segment seem visible.
HWY_INLINE Spans find_plain_spans(const Points& a, const Points& b) {
    const Places enter = find_plain_entry(a, b);
    const Places out = find_plain_entry(b, a);
    const Places nearly_left{out.to, hn::Mul(out.from, hn::Set(tag, 1 - boundary_slack))};
    return {enter,
            {out.to, out.from},
            is_before({hn::Max(enter.from, hn::Zero(tag)), enter.to}, nearly_left)};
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

// A block is packed in two halves, because the starts and ends of a half just fill a vector.
constexpr std::size_t half = (lanes + 1) / 2;

// What half a block puts out. The index has a bit for each segment that needs a move, and above
// those a bit for each that is drawn. So bit i stands for lane i of the starts followed by the
// ends.
struct Patterns {
    static constexpr std::size_t count = 1U << 2 * half;

    // Puts the first points in the even lanes, and the rest in the odd lanes. Interleaving x and y
    // then gives the points in order.
    using Order = std::array<std::int64_t, 2 * half>;

    alignas(64) std::array<Order, count> orders{};
    Order every_lane{};
    std::array<std::array<Action, 8>, count> actions{};
};

constexpr Patterns patterns = [] {
    const auto place_of = [](std::size_t point) { return point % half * 2 + point / half; };
    Patterns table;
    for (Bits index = 0; index < Patterns::count; ++index) {
        for (Bits point = 0, size = 0; point < 2 * half; ++point) {
            if (const Bits lane = point / 2 + point % 2 * half; (index >> lane & 1) != 0) {
                table.orders[index][place_of(size)] = lane;
                table.actions[index][size++] = static_cast<Action>(point % 2);
            }
        }
    }
    for (Bits lane = 0; lane < 2 * half; ++lane) {
        table.every_lane[place_of(lane)] = lane;
    }
    return table;
}();

// The output's end, in locals that the compiler can keep in registers.
struct Cursor {
    PagePoint* points;
    Action* actions;
    std::size_t size;

#if HWY_TARGET == HWY_SCALAR
    HWY_INLINE void emit_draws(const OnPage& ends) {
        emit(ends, ends, 0, 1);
    }

    HWY_INLINE void emit(const OnPage& starts, const OnPage& ends, Bits moves, Bits draws) {
        std::memcpy(actions + size, patterns.actions[moves | draws << half].data(), 8);
        points[size] = {hn::GetLane(starts.x), hn::GetLane(starts.y)};
        points[size + moves] = {hn::GetLane(ends.x), hn::GetLane(ends.y)};
        size += moves + draws;
    }
#else
    HWY_INLINE void emit_draws(const OnPage& ends) {
        store(ends, patterns.every_lane);
        std::memset(actions + size, static_cast<int>(Action::draw), lanes);
        size += lanes;
    }

    // Packs the chosen points without a branch, which would be mispredicted for most blocks.
    HWY_INLINE void emit(const OnPage& starts, const OnPage& ends, Bits moves, Bits draws) {
        constexpr Bits low_lanes = (1U << half) - 1;
        emit_half({hn::ConcatLowerLower(tag, ends.x, starts.x),
                   hn::ConcatLowerLower(tag, ends.y, starts.y)},
                  (moves & low_lanes) | (draws & low_lanes) << half);
        emit_half({hn::ConcatUpperUpper(tag, ends.x, starts.x),
                   hn::ConcatUpperUpper(tag, ends.y, starts.y)},
                  moves >> half | (draws & ~low_lanes));
    }

    HWY_INLINE void emit_half(const OnPage& starts_and_ends, Bits chosen) {
        store(starts_and_ends, patterns.orders[chosen]);
        std::memcpy(actions + size, patterns.actions[chosen].data(), 8);
        size += hwy::PopCount(chosen);
    }

    HWY_INLINE void store(const OnPage& p, const Patterns::Order& order) const {
        const auto indices = hn::SetTableIndices(tag, order.data());
        const Lanes x = hn::TableLookupLanes(p.x, indices);
        const Lanes y = hn::TableLookupLanes(p.y, indices);
        hn::StoreU(hn::InterleaveLower(tag, x, y), tag, &points[size].x);
        hn::StoreU(hn::InterleaveUpper(tag, x, y), tag, &points[size + half].x);
    }
#endif
};

// Blocks that have been cut, but not yet divided. They are put out by a loop of their own. In a
// single loop, the chain of instructions from a load to its store is too long for the CPU to work
// on two blocks at once.
class CutBlocks {
public:
    // Plain numbers, as GCC cannot make an array of NEON's vectors outside a function for NEON.
    struct alignas(sizeof(Lanes)) Corner {
        std::array<double, lanes> x, y, w;
    };
    struct Block {
        Corner from;
        Corner to;
        Bits moves;
        Bits draws;
    };
    using Storage = std::array<Block, 16>;

    explicit CutBlocks(Storage& storage) : first_(storage.data()), end_(first_) {}

    HWY_INLINE bool is_full() const { return end_ == first_ + std::tuple_size_v<Storage>; }

    HWY_INLINE void add(const Points& from, const Points& to, Bits moves, Bits draws) {
        put(from, end_->from);
        put(to, end_->to);
        end_->moves = moves;
        end_->draws = draws;
        ++end_;
    }

    HWY_INLINE void emit_all(const Viewport& viewport, Cursor& out) {
        for (const Block* block = first_; block != end_; ++block) {
            out.emit(project(take(block->from), viewport), project(take(block->to), viewport),
                     block->moves, block->draws);
        }
        end_ = first_;
    }

private:
    static HWY_INLINE void put(const Points& points, Corner& corner) {
        hn::Store(points.x, tag, corner.x.data());
        hn::Store(points.y, tag, corner.y.data());
        hn::Store(points.w, tag, corner.w.data());
    }

    static HWY_INLINE Points take(const Corner& corner) {
        return {hn::Load(tag, corner.x.data()), hn::Load(tag, corner.y.data()), hn::Zero(tag),
                hn::Load(tag, corner.w.data())};
    }

    Block* first_;
    Block* end_;
};

// Clips whole blocks from vertex `i` on, where i ≥ 1, and returns the index at which it stopped. It
// stops when less than a block is left, or at a block that touches the eye. With `only_plain`, it
// also stops at a block with a point that is not plain.
template <Planes planes, bool only_plain>
HWY_FLATTEN std::size_t clip_blocks(const ClipBatch& vertices, std::size_t i, const View& view,
                                    bool& pen_at_previous, StrokeBuffer& buffer) {
    const ClipBatch batch = vertices;
    if (only_plain && (i + lanes > batch.size() || !are_plain<planes>(load(batch, i - 1)))) {
        return i;
    }
    const Viewport viewport = view.viewport;
    Cursor out{buffer.points.data(), buffer.actions.data(), buffer.size};
    CutBlocks::Storage storage;
    CutBlocks cut(storage);
    std::uint64_t clipped = 0;
    Bits pen_there = pen_at_previous ? 1 : 0;
    Bits previous_inside = classify(batch[i - 1], planes).outcode == 0 ? 1 : 0;
    Bits last_shown = all_lanes;
    for (; i + lanes <= batch.size(); i += lanes) {
        const Points b = load(batch, i);
        if (only_plain && HWY_UNLIKELY(!are_plain<planes>(b))) {
            break;
        }
        const Bits draws = draw_bits(&batch.actions[i]);
        const Bits b_inside =
            only_plain ? bits_of(is_plainly_outside(b)) ^ all_lanes : bits_of(is_inside<planes>(b));
        const Bits a_inside = b_inside << 1 | previous_inside;
        previous_inside = b_inside >> (lanes - 1);
        if (((draws & b_inside) << 1 | pen_there) == (all_lanes << 1 | 1)) {
            cut.emit_all(viewport, out);
            out.emit_draws(project(b, viewport));
            continue;
        }

        const Points a = load(batch, i - 1);
        const Bits partial = draws & ~(a_inside & b_inside);
        // Trivial rejection pays only in the middle of a run of outside points. The two masks are
        // tested together, because a separate branch on the second would be mispredicted.
        if (HWY_UNLIKELY((last_shown | b_inside) == 0) &&
            bits_of(only_plain ? is_plainly_rejected(a, b) : is_rejected<planes>(a, b)) ==
                all_lanes) {
            clipped += hwy::PopCount(partial);
            continue;
        }

        const auto show = [&](const Points& from, const Points& to, Bits shown) HWY_ATTR {
            const Bits pen_at_start = (shown & b_inside) << 1 | pen_there;
            cut.add(from, to, shown & ~pen_at_start, shown);
            pen_there = pen_at_start >> lanes;
            last_shown = shown;
        };
        const auto show_spans = [&](const Spans& spans) HWY_ATTR {
            show(point_at(spans.enter, a, b), point_at(spans.leave, a, b),
                 draws & bits_of(spans.visible));
        };
        if (partial == 0) {
            show(a, b, draws);
        } else if constexpr (only_plain) {
            show_spans(find_plain_spans(a, b));
        } else if (bits_of(hn::And(is_in_depth<planes>(a), is_in_depth<planes>(b))) == all_lanes) {
            show_spans(find_spans<false, false>(a, b));
        } else {
            const Spans spans = find_spans<planes == Planes::all, true>(a, b);
            const Mask imaged = hn::And(has_image(spans.enter, a, b), has_image(spans.leave, a, b));
            if ((draws & bits_of(hn::AndNot(imaged, spans.visible))) != 0) {
                break;
            }
            show_spans(spans);
        }
        clipped += hwy::PopCount(partial);
        if (cut.is_full()) {
            cut.emit_all(viewport, out);
        }
    }
    cut.emit_all(viewport, out);
    pen_at_previous = pen_there != 0;
    buffer.size = out.size;
    buffer.clipped += clipped;
    return i;
}

// The loop for plain points goes as far as it can, and then the general loop. The reference clipper
// takes the block at which that stops.
template <Planes planes>
void clip_to(const ClipBatch& batch, const View& view, HomogeneousClipper& reference,
             StrokeBuffer& out) {
    std::size_t i = 0;
    while (i < batch.size()) {
        // A whole block, so that the loads of the next one are aligned if the batch is.
        for (const std::size_t end = std::min(i + lanes, batch.size()); i < end; ++i) {
            reference.add(batch.actions[i], batch[i], view, out);
        }
        bool pen_there = reference.pen_at_previous();
        i = clip_blocks<planes, true>(batch, i, view, pen_there, out);
        i = clip_blocks<planes, false>(batch, i, view, pen_there, out);
        reference.resume(batch[i - 1], pen_there, view);
    }
}

void clip_batch(const ClipBatch& batch, const View& view, HomogeneousClipper& reference,
                StrokeBuffer& out) {
    const auto clip = view.planes == Planes::all ? clip_to<Planes::all> : clip_to<Planes::sides>;
    clip(batch, view, reference, out);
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
