#include "plotd/daemon/ink/edge_classifier.hpp"

#include "plotd/protocol/geometry/colour_words.hpp"

namespace plotd {
namespace {

// How far beside an edge the colours are compared. Files round their coordinates, so shapes that
// are meant to touch may be nearly this far apart.
constexpr double beside_mm = 1e-3;

// Where edges cross or end, the two sides change at slightly different places. What lies between
// those is no feature of the drawing.
constexpr double sliver_mm = 0.03;

}  // namespace

void EdgeClassifier::add_cover(const Fill& fill, const Pen* pen) {
    const FillPaint& paint = fill.paint;
    const bool is_even = paint.is_outlined && paint.is_one_colour() && !paint.is_see_through;
    appearances_.push_back({pen, is_even ? std::optional(paint.colour) : std::nullopt});
}

bool EdgeClassifier::is_alone(std::uint32_t cover) const {
    return obstacles_.is_alone(cover, beside_mm);
}

std::span<const EdgeClassifier::SeenPart> EdgeClassifier::classify(std::uint32_t cover, PagePoint a,
                                                                   PagePoint b) {
    parts_.clear();
    obstacles_.visible_parts({a, b}, false, cover + 1, uncovered_);
    for (const Interval part : uncovered_) {
        if (part.from > 0) {
            add_part(part.from, nullptr);
        }
        classify_uncovered(cover, a, b, part);
    }
    if (uncovered_.empty() || uncovered_.back().to < 1) {
        add_part(1, nullptr);
    }
    absorb_slivers(sliver_mm / distance(a, b));
    return parts_;
}

// The new part runs from the end of the last part.
void EdgeClassifier::add_part(double to, const Pen* pen) {
    if (parts_.empty() || parts_.back().pen != pen) {
        parts_.push_back({{parts_.empty() ? 0 : parts_.back().part.to}, pen});
    }
    parts_.back().part.to = to;
}

void EdgeClassifier::classify_uncovered(std::uint32_t cover, PagePoint a, PagePoint b,
                                        Interval part) {
    const auto starts = beside(between(a, b, part.from), a, b, beside_mm);
    const auto ends = beside(between(a, b, part.to), a, b, beside_mm);
    // Widening at most triples a patch, so a widened sliver is still shorter than sliver_mm.
    const double least = sliver_mm / 3 / distance(starts[0], ends[0]);
    for (const std::size_t side : {0, 1}) {
        obstacles_.topmost_covers(starts[side], ends[side], cover, least, beside_[side]);
    }
    auto left = beside_[0].begin();
    auto right = beside_[1].begin();
    for (double from = 0; left != beside_[0].end() && right != beside_[1].end();) {
        const double to = std::min(left->part.to, right->part.to);
        const double middle = (from + to) / 2;
        add_part(std::lerp(part.from, part.to, to),
                 pen_between(cover, {between(starts[0], ends[0], middle), left->cover},
                             {between(starts[1], ends[1], middle), right->cover}));
        from = to;
        left += left->part.to == to ? 1 : 0;
        right += right->part.to == to ? 1 : 0;
    }
}

// The sides may be given either way round.
const Pen* EdgeClassifier::pen_between(std::uint32_t own, Side outer, Side inner) {
    const bool meets_other_edge = outer.cover != inner.cover;
    if (meets_other_edge && obstacles_.is_in_cover(own, outer.point)) {
        std::swap(outer, inner);
    }
    if (inner.cover > own) {
        return nullptr;
    }
    const Appearance& appearance = appearances_[own];
    const Appearance* const other = outer.cover ? &appearances_[*outer.cover] : nullptr;
    if (!is_paper(own)) {
        const bool blends_in = other != nullptr && appearance.colour && other->colour &&
                               look_alike(*appearance.colour, *other->colour);
        return blends_in ? nullptr : appearance.pen;
    }
    // A fill that ends here has this edge already.
    const bool lies_on_other =
        other != nullptr && outer.cover < own && !is_paper(*outer.cover) &&
        (!meets_other_edge || obstacles_.is_in_cover(*outer.cover, inner.point));
    return lies_on_other ? other->pen : nullptr;
}

// Removes the slivers. The parts on either side are extended to meet in the sliver's middle, which
// is where the edge itself is crossed.
void EdgeClassifier::absorb_slivers(double shortest) {
    const auto length_of_part = [](const SeenPart& seen) { return seen.part.to - seen.part.from; };
    const double least =
        std::min(shortest, length_of_part(std::ranges::max(parts_, {}, length_of_part)));
    std::erase_if(parts_, [&](const SeenPart& seen) { return length_of_part(seen) < least; });
    for (std::size_t i = 1; i < parts_.size(); ++i) {
        parts_[i].part.from = parts_[i - 1].part.to =
            (parts_[i - 1].part.to + parts_[i].part.from) / 2;
    }
    parts_.front().part.from = 0;
    parts_.back().part.to = 1;
}

}  // namespace plotd
