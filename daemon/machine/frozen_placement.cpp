#include "plotd/daemon/machine/frozen_placement.hpp"

#include <fmt/format.h>

#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/base/units.hpp"
#include "plotd/protocol/device_uri.hpp"

namespace plotd {
namespace {

constexpr std::string_view anchor_prefix = "anchor.";
constexpr std::string_view setting_prefix = "setting.";

// The numbers of a frozen placement, in the order in which they are stored.
auto numbers_of(auto& frozen) {
    auto& m = frozen.placement.to_axes.rows;
    auto& reach = frozen.placement.reach;
    return std::array{&m[0][0],     &m[0][1],      &m[0][3],         &m[1][0],
                      &m[1][1],     &m[1][3],      &reach.left,      &reach.top,
                      &reach.right, &reach.bottom, &frozen.origin.x, &frozen.origin.y};
}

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

std::string FrozenPlacement::to_text() const {
    std::vector<std::string> numbers;
    for (const double* const number : numbers_of(*this)) {
        numbers.push_back(fmt::format("{}", *number));
    }
    DeviceUri text{"placement", join(numbers, ",")};
    for (const auto& [name, value] : placement.anchors) {
        text.options[std::string(anchor_prefix) + name] = value;
    }
    for (const auto& [name, value] : placement.settings) {
        text.options[std::string(setting_prefix) + name] = value;
    }
    return to_string(text);
}

FrozenPlacement FrozenPlacement::from_text(std::string_view text) {
    const DeviceUri stored = DeviceUri::parse(text);
    const std::vector<std::string_view> words = split(stored.target, ',');
    FrozenPlacement frozen;
    const auto numbers = numbers_of(frozen);
    if (words.size() != numbers.size()) {
        throw Error("the stored placement " + quote(text) + " is damaged");
    }
    for (std::size_t i = 0; i < numbers.size(); ++i) {
        *numbers[i] = parse_number(words[i]);
    }
    for (const auto& [key, value] : stored.options) {
        Options& names =
            key.starts_with(anchor_prefix) ? frozen.placement.anchors : frozen.placement.settings;
        names[key.substr(key.find('.') + 1)] = value;
    }
    return frozen;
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
