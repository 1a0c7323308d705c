#include "plotd/daemon/pipeline/pen_merging.hpp"

#include <limits>

#include "plotd/protocol/geometry/colour_words.hpp"

namespace plotd {
namespace {

// In Oklab, equal distances look about equally different.
Vector3 oklab_of(Colour colour) {
    const auto light = [&](int shift) { return light_of((colour.rgb >> shift & 255) / 255.0); };
    const Vector3 rgb{light(16), light(8), light(0)};
    const Vector3 cones{std::cbrt(dot(rgb, {0.41222, 0.53633, 0.05145})),
                        std::cbrt(dot(rgb, {0.21190, 0.68070, 0.10740})),
                        std::cbrt(dot(rgb, {0.08830, 0.28172, 0.62998}))};
    return {dot(cones, {0.21045, 0.79362, -0.00407}), dot(cones, {1.97800, -2.42859, 0.45059}),
            dot(cones, {0.02590, 0.78277, -0.80868})};
}

struct PenGroup {
    Vector3 mean_colour;
    std::vector<const PenUse*> members;

    double size() const { return static_cast<double>(members.size()); }
};

// Ink does not count here, so that a small red signature is not lost among two large greys.
std::pair<std::size_t, std::size_t> most_alike(const std::vector<PenGroup>& groups) {
    std::pair<std::size_t, std::size_t> best{0, 1};
    double least = std::numeric_limits<double>::infinity();
    for (std::size_t i = 0; i < groups.size(); ++i) {
        for (std::size_t j = i + 1; j < groups.size(); ++j) {
            const Vector3 gap = groups[i].mean_colour - groups[j].mean_colour;
            if (dot(gap, gap) < least) {
                least = dot(gap, gap);
                best = {i, j};
            }
        }
    }
    return best;
}

}  // namespace

std::map<std::uint32_t, Pen> merge_pens(const std::vector<PenUse>& uses, std::size_t most,
                                        std::optional<Colour> paper, const Budget& budget) {
    if (uses.size() <= most) {
        return {};
    }
    std::vector<PenGroup> groups;
    groups.reserve(uses.size());
    for (const PenUse& use : uses) {
        groups.push_back({oklab_of(use.pen.colour), {&use}});
    }
    while (groups.size() > most) {
        budget.check();
        const auto [first, second] = most_alike(groups);
        PenGroup& kept = groups[first];
        const PenGroup& merged = groups[second];
        const double share = merged.size() / (kept.size() + merged.size());
        kept.mean_colour = kept.mean_colour + (merged.mean_colour - kept.mean_colour) * share;
        kept.members.insert(kept.members.end(), merged.members.begin(), merged.members.end());
        groups.erase(groups.begin() + static_cast<std::ptrdiff_t>(second));
    }
    std::map<std::uint32_t, Pen> stand_ins;
    std::uint32_t number = 0;
    for (const PenGroup& group : groups) {
        Pen pen = std::ranges::max(group.members, {}, [&](const PenUse* use) {
                      return paper ? contrast_between(use->pen.colour, *paper) : use->ink;
                  })->pen;
        pen.number = ++number;
        for (const PenUse* const member : group.members) {
            stand_ins[member->pen.number] = pen;
        }
    }
    return stand_ins;
}

}  // namespace plotd
