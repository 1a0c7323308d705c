#include "plotd/protocol/pen_report.hpp"

#include <fmt/format.h>

#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/base/units.hpp"
#include "plotd/protocol/geometry/colour_words.hpp"
#include "plotd/protocol/geometry/notation.hpp"

namespace plotd {

std::string PenReport::to_text() const {
    return fmt::format("{} {} {} {} {:.3f} {}{}{}", number, colour, width, strokes, drawn_mm,
                       bounds, label.empty() ? "" : " ", label);
}

PenReport PenReport::from_text(std::string_view text) {
    const auto word = [&] {
        const std::string_view first = text.substr(0, text.find(' '));
        text.remove_prefix(std::min(text.size(), first.size() + 1));
        return std::string(first);
    };
    return {parse_whole_number(word()), word(), parse_number(word()), parse_whole_number(word()),
            parse_number(word()),       word(), std::string(text)};
}

std::string pen_name(std::uint64_t number, std::string_view label, std::string_view colour) {
    return fmt::format("pen {} ({}{})", number,
                       label.empty() || label == colour ? "" : quote(label) + ", ", colour);
}

std::string pen_in_words(std::uint64_t number, std::string_view label, std::string_view colour) {
    return pen_name(number, label == colour ? "" : label,
                    fmt::format("{} {}", colour_in_words(parse_colour(colour)), colour));
}

}  // namespace plotd
