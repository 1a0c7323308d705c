#include "plotd/daemon/ink/cut_sparing.hpp"

#include <set>

#include "plotd/protocol/geometry/colour_words.hpp"

namespace plotd {
namespace {

// Two flattenings of one curve differ in direction too, but by less than this.
constexpr double greatest_sine = 0.5;

Paths outlines_of(std::span<const InkedArea> areas) {
    Paths all;
    for (const InkedArea& area : areas) {
        if (!area.are_passes) {
            all.add(area.strokes);
        }
    }
    return all;
}

// The part of the line that runs beside the cut from a to b, within `reach`.
Interval part_along(const DeepSegment& line, PagePoint a, PagePoint b, double reach) {
    const double length = distance(a, b);
    const double left_at_start = turn(a, b, line.from) / length;
    const double left_at_end = turn(a, b, line.to) / length;
    if (!(std::abs(left_at_end - left_at_start) <= greatest_sine * distance(line.from, line.to))) {
        return {0, 0};
    }
    const double ahead_at_start = ahead_of(a, b, line.from) / length;
    const double ahead_at_end = ahead_of(a, b, line.to) / length;
    Interval part;
    part.keep_positive(reach - left_at_start, reach - left_at_end);
    part.keep_positive(reach + left_at_start, reach + left_at_end);
    part.keep_positive(reach + ahead_at_start, reach + ahead_at_end);
    part.keep_positive(reach + length - ahead_at_start, reach + length - ahead_at_end);
    return part;
}

}  // namespace

CutSparing::CutSparing(std::span<InkedArea> areas, double same_cut, const Budget& budget,
                       StrokeSink& sink)
    : same_cut_(same_cut),
      budget_(budget),
      tally_(budget_),
      sink_(sink),
      outlines_(outlines_of(areas)),
      index_(outlines_, budget) {
    std::size_t end = 0;
    std::set<std::uint32_t> pens;
    for (InkedArea& area : areas) {
        if (area.are_passes) {
            continue;
        }
        end += area.strokes.points().size();
        pieces_.push_back({area.pen.number, area.colour, end, area.strokes.copy(budget)});
        if (!pens.insert(area.pen.number).second) {
            area.strokes = without_earlier_cuts(area.strokes, pieces_.back());
        }
    }
}

// A line that leaves a cut must still reach it, so what is left is lengthened again.
void CutSparing::leave_out_cuts(const DeepSegment& line, Intervals& parts, const auto& counts) {
    parts.assign(1, {});
    const Polyline points = outlines_.points();
    index_.near(line.from, line.to, same_cut_, tally_, [&](std::uint32_t cut) {
        tally_.add(10);
        const auto piece = std::ranges::upper_bound(pieces_, cut, {}, &Piece::end);
        if (piece != pieces_.end() && counts(*piece)) {
            subtract(parts, part_along(line, points[cut], points[cut + 1], same_cut_));
        }
    });
    const double overlap = same_cut_ / std::max(distance(line.from, line.to), same_cut_);
    const Intervals left = std::exchange(parts, {});
    for (const Interval part : left) {
        append(parts, {std::max(part.from - overlap, 0.0), std::min(part.to + overlap, 1.0)});
    }
}

Paths CutSparing::without_earlier_cuts(const Paths& outline, const Piece& own) {
    const auto is_earlier = [&](const Piece& other) {
        return other.pen == own.pen && other.end < own.end;
    };
    Paths fresh;
    SegmentSplitter splitter;
    outline.for_each_batch(budget_, [&](const Strokes& edges) {
        splitter.cut(
            edges, budget_,
            [&](const DeepSegment& edge, Intervals& parts) {
                leave_out_cuts(edge, parts, is_earlier);
            },
            [&](const Strokes& kept) { fresh.add(kept, budget_); });
    });
    return fresh;
}

void CutSparing::select_pen(const Pen& pen) {
    alike_.clear();
    if (pen.look) {
        tally_.add(pieces_.size());
        for (Piece& piece : pieces_) {
            if (!is_same_ink(piece.colour, *pen.look)) {
                continue;
            }
            if (!piece.inside) {
                piece.inside = std::make_shared<Region>(Polygon{std::move(piece.outline)}, budget_);
            }
            alike_.push_back(piece.inside.get());
        }
    }
    sink_.select_pen(pen);
}

void CutSparing::draw(const Strokes& strokes) {
    Intervals unseen;
    const auto keep_needed = [&](const DeepSegment& line, Intervals& parts) {
        leave_out_cuts(line, parts, [](const Piece& /*any*/) { return true; });
        for (const Region* const piece : alike_) {
            tally_.add(10);
            piece->parts_inside(line.from, line.to, Region::Outline::inside, budget_, unseen);
            std::ranges::for_each(unseen, [&](Interval part) { subtract(parts, part); });
        }
    };
    splitter_.cut(strokes, budget_, keep_needed, [&](const Strokes& kept) { sink_.draw(kept); });
}

}  // namespace plotd
