#include "plotd/drivers/kit/spatial/spatial_order.hpp"

#include "plotd/drivers/kit/page/bulk.hpp"

namespace plotd {
namespace {

// The least and the greatest of some values.
template <class Number>
struct Spread {
    Number least = std::numeric_limits<Number>::infinity();
    Number most = -std::numeric_limits<Number>::infinity();

    void include(Number value) {
        least = std::min(least, value);
        most = std::max(most, value);
    }
    double size() const { return double{most} - least; }
};

constexpr std::array box_sides{&Box::left, &Box::top, &Box::right, &Box::bottom};

// A group counts as a bundle if it is at most so many times as large as its average member.
constexpr double loosest_bundle = 3;
constexpr std::size_t smallest_bundle = 17;

// In millimetres. Spines that are closer than this differ only by the rounding of their boxes.
constexpr double same_spine = 1e-4;

template <class Key>
void split_by(std::span<Footprint> group, std::size_t count, const Budget& budget, Key key) {
    const auto middle = group.begin() + static_cast<std::ptrdiff_t>(count);
    with_checked_order(
        group.size(), budget,
        [&](const Footprint& a, const Footprint& b) { return key(a) < key(b); },
        [&](auto less) { std::nth_element(group.begin(), middle, group.end(), less); });
}

// Splits a bundle of long, parallel items along its length, so that each half is narrower. Returns
// false if they are too thick for that, or all on one line.
bool split_lengthways(std::span<Footprint> group, std::size_t count, const Budget& budget) {
    const Footprint& longest = *std::ranges::max_element(group, {}, &Footprint::size);
    const double length = distance(longest.start(), longest.end());
    const double dx = (longest.end().x - longest.start().x) / length;
    const double dy = (longest.end().y - longest.start().y) / length;
    const auto offset_at = [&](const Footprint& footprint, bool is_far_end) {
        const PagePoint start = footprint.start();
        const PagePoint end = footprint.end();
        const bool runs_along = (end.x - start.x) * dx + (end.y - start.y) * dy > 0;
        const PagePoint p = runs_along == is_far_end ? end : start;
        return p.y * dx - p.x * dy;
    };
    Spread<double> near_ends;
    Spread<double> far_ends;
    double thickness = 0;
    for (const Footprint& footprint : group) {
        near_ends.include(offset_at(footprint, false));
        far_ends.include(offset_at(footprint, true));
        thickness += footprint.thickness / static_cast<double>(group.size());
    }
    if (std::max(near_ends.size(), far_ends.size()) <= thickness + same_spine) {
        return false;
    }
    const bool by_far_end = far_ends.size() > near_ends.size();
    split_by(group, count, budget,
             [&](const Footprint& footprint) { return offset_at(footprint, by_far_end); });
    return true;
}

// One step of a k-d tree, whose dimensions are the four sides of a box. So large items are
// separated from small items, even if they have the same centre.
void split_group(std::span<Footprint> group, std::size_t count, const Budget& budget) {
    std::array<Spread<float>, box_sides.size()> spreads;
    double sizes = 0;
    for (const Footprint& footprint : group) {
        for (std::size_t i = 0; i < box_sides.size(); ++i) {
            spreads[i].include(footprint.box.*box_sides[i]);
        }
        sizes += footprint.size();
    }
    const Box all{spreads[0].least, spreads[1].least, spreads[2].most, spreads[3].most};
    const bool is_bundle =
        group.size() >= smallest_bundle &&
        all.width() + all.height() <= loosest_bundle * sizes / static_cast<double>(group.size());
    if (is_bundle && split_lengthways(group, count, budget)) {
        return;
    }
    auto* const widest = std::ranges::max_element(spreads, {}, &Spread<float>::size);
    const auto side = widest->size() > 0 ? box_sides[widest - spreads.begin()] : &Box::nearest;
    split_by(group, count, budget,
             [side](const Footprint& footprint) { return footprint.box.*side; });
}

}  // namespace

Footprint Footprint::of(std::span<const DeepPoint> corners, std::size_t item) {
    Rect bounds = Rect::none();
    Spread<double> depths;
    for (const DeepPoint& corner : corners) {
        bounds.include(corner.at);
        depths.include(corner.depth);
    }
    Spread<double> across_falling;
    Spread<double> across_rising;
    for (const DeepPoint& corner : corners) {
        across_falling.include(corner.at.y * bounds.width() - corner.at.x * bounds.height());
        across_rising.include(corner.at.y * bounds.width() + corner.at.x * bounds.height());
    }
    // A round shape lies along neither diagonal, and always gets the falling one.
    const bool rises = across_rising.size() < 0.75 * across_falling.size();
    const double diagonal = distance({bounds.left, bounds.top}, {bounds.right, bounds.bottom});
    const double thickness = diagonal > 0 && std::isfinite(diagonal)
                                 ? (rises ? across_rising : across_falling).size() / diagonal
                                 : 0;
    return {Box::around(bounds, depths.least), static_cast<float>(std::min(1e38, thickness)),
            static_cast<std::uint32_t>(item), rises};
}

void sort_spatially(std::span<Footprint> footprints, std::size_t fan, const Budget& budget) {
    if (footprints.size() <= fan) {
        return;
    }
    budget.check();
    std::size_t run = fan;
    while (run * fan < footprints.size()) {
        run *= fan;
    }
    const std::size_t runs = (footprints.size() + run - 1) / run;
    const std::size_t count = runs / 2 * run;
    split_group(footprints, count, budget);
    sort_spatially(footprints.first(count), fan, budget);
    sort_spatially(footprints.subspan(count), fan, budget);
}

}  // namespace plotd
