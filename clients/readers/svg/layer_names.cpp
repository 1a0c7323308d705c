#include "plotd/clients/readers/svg/layer_names.hpp"

#include <charconv>

#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd::svg {
namespace {

// A number that is too large to hold counts as the largest.
std::optional<std::uint64_t> take_digits(std::string_view& text) {
    std::uint64_t number = UINT64_MAX;
    const char* const end = std::from_chars(text.data(), text.data() + text.size(), number).ptr;
    if (end == text.data()) {
        return std::nullopt;
    }
    text = trim(text.substr(static_cast<std::size_t>(end - text.data())));
    return number;
}

}  // namespace

LayerName LayerName::read(std::string_view label) {
    LayerName name{.is_never_plotted = label.starts_with('%'), .pauses = label.starts_with('!')};
    label = trim(without_prefix(label, "!"));
    if (const std::optional<std::uint64_t> number = take_digits(label)) {
        name.has_bad_pen = *number < 1 || *number > max_pen_number;
        name.pen =
            name.has_bad_pen ? std::nullopt : std::optional(static_cast<std::uint32_t>(*number));
    }
    while (label.size() > 2 && label.front() == '+') {
        const std::string letter = lowercase(label.substr(1, 1));
        label.remove_prefix(2);
        const std::optional<std::uint64_t> digits = take_digits(label);
        if (!digits) {
            break;
        }
        const auto value = static_cast<double>(*digits);
        if (letter == "h" && value <= 100) {
            name.height = value;
        } else if (letter == "s" && value >= 1 && value <= 110) {
            name.speed = value;
        } else if (letter == "d" && value <= max_wait_seconds * 1000) {
            name.wait = value / 1000;
        } else {
            name.has_bad_value = true;
        }
    }
    return name;
}

}  // namespace plotd::svg
