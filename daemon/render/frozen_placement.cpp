#include "plotd/daemon/render/frozen_placement.hpp"

#include <fmt/format.h>

#include "plotd/protocol/base/strings.hpp"

namespace plotd {
namespace {

std::vector<std::string> differences(const Options& then, const Options& now) {
    std::vector<std::string> found;
    for (const auto& [name, value] : then) {
        if (const auto present = now.find(name); present != now.end() && present->second != value) {
            found.push_back(
                fmt::format("its {} was {} and is now {}", name, value, present->second));
        }
    }
    return found;
}

}  // namespace

PageMapping PageMapping::inverse() const {
    return {reach, rigid_inverse(matrix)};
}

PageMapping FrozenPlacement::mapping_to(const PagePlacement& now, const Rect& ink) const {
    if (const auto moved = differences(placement.anchors, now.anchors); !moved.empty()) {
        throw Error("the rest of the plot would not meet what is drawn, as " +
                    join(moved, ", and "));
    }
    const PageMapping mapping{placement.reach, rigid_inverse(now.to_axes) * placement.to_axes};
    const Rect drawn = ink.intersection(placement.reach);
    const Rect bed = now.bed.grown(0.001);
    if (!drawn.is_empty() && !(bed.contains(mapping({drawn.left, drawn.top})) &&
                               bed.contains(mapping({drawn.right, drawn.bottom})))) {
        const auto changed = differences(placement.settings, now.settings);
        throw Error("the plot no longer lies within the bed, as " +
                    (changed.empty() ? "the bed has changed" : join(changed, ", and ")));
    }
    return mapping;
}

}  // namespace plotd
