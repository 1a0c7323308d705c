// Reads the values of the properties of text.

#include <array>

#include "plotd/clients/readers/svg/property_values.hpp"

namespace plotd::svg::values {

std::optional<double> font_size(Text value, Context context) {
    if (!is_letter(value.front()) || value.ends_with(')')) {
        return size_along<Axis::font>(value, context);
    }
    const std::array<std::pair<Text, double>, 10> sizes{{
        {"xx-small", 9},
        {"x-small", 10},
        {"small", 13},
        {"medium", 16},
        {"large", 18},
        {"x-large", 24},
        {"xx-large", 32},
        {"xxx-large", 48},
        {"smaller", context.parent.font_size / 1.2},
        {"larger", context.parent.font_size * 1.2},
    }};
    for (const auto& [name, size] : sizes) {
        if (is_keyword(value, name)) {
            return size;
        }
    }
    return std::nullopt;
}

std::optional<double> text_anchor(Text value, Context /*context*/) {
    return is_keyword(value, "middle") ? 0.5 : (is_keyword(value, "end") ? 1 : 0);
}

std::optional<double> baseline(Text value, Context /*context*/) {
    if (is_one_of(value, {"middle", "central"})) {
        return is_keyword(value, "middle") ? 0.25 : 0.35;
    }
    if (is_one_of(value, {"text-after-edge", "ideographic", "text-bottom"})) {
        return -0.2;
    }
    return is_one_of(value, {"hanging", "text-before-edge", "text-top"}) ? 0.75 : 0;
}

std::optional<bool> is_italic(Text value, Context /*context*/) {
    return !is_keyword(value, "normal");
}

std::optional<double> baseline_shift(Text value, Context context) {
    const double keyword = is_keyword(value, "super") ? 0.4 : (is_keyword(value, "sub") ? -0.2 : 0);
    const std::optional<double> shift = is_one_of(value, {"super", "sub", "baseline"})
                                            ? keyword * context.parent.font_size
                                            : parse_length(value, Axis::font, context.basis);
    return shift ? std::optional(context.parent.baseline_shift + *shift) : std::nullopt;
}

// A span cannot take away the line of the text around it.
std::optional<unsigned> decorations(Text value, Context context) {
    const auto has = [&](Text word, unsigned line) {
        return value.find(word) != Text::npos ? line : 0;
    };
    return context.parent.decorations | has("underline", Style::underline) |
           has("overline", Style::overline) | has("line-through", Style::line_through);
}

std::optional<std::shared_ptr<const std::string>> font_family(Text value, Context /*context*/) {
    return std::make_shared<const std::string>(value);
}

std::optional<bool> is_bold(Text value, Context /*context*/) {
    return is_one_of(value, {"bold", "bolder", "600", "700", "800", "900"});
}

std::optional<bool> is_vertical(Text value, Context /*context*/) {
    return value.starts_with("tb") || value.starts_with("vertical");
}

std::optional<bool> runs_leftwards(Text value, Context /*context*/) {
    return choose(value, {"rtl"}, {"ltr"});
}

std::optional<bool> keeps_spaces(Text value, Context /*context*/) {
    return is_one_of(value, {"preserve", "pre", "pre-wrap", "break-spaces"});
}

std::optional<bool> keeps_newlines(Text value, Context /*context*/) {
    return is_one_of(value, {"pre", "pre-wrap", "pre-line", "break-spaces"});
}

std::optional<bool> wraps(Text value, Context /*context*/) {
    return !is_keyword(value, "nowrap");
}

std::optional<bool> is_upright(Text value, Context /*context*/) {
    return is_keyword(value, "upright");
}

std::optional<TextSide> text_align(Text value, Context /*context*/) {
    constexpr std::array<std::pair<Text, TextSide>, 6> sides{{
        {"start", TextSide::start},
        {"end", TextSide::end},
        {"left", TextSide::left},
        {"center", TextSide::centre},
        {"right", TextSide::right},
        {"justify", TextSide::justify},
    }};
    const auto* const side = std::ranges::find_if(
        sides, [&](const auto& each) { return is_keyword(value, each.first); });
    return side == sides.end() ? TextSide::unset : side->second;
}

std::optional<LineHeight> line_height(Text value, Context context) {
    Scanner in(value);
    if (const std::optional<double> factor = scan_number(in);
        factor && in.at_end() && *factor >= 0) {
        return LineHeight{*factor, value.ends_with('%') ? LineHeight::Kind::percentage
                                                        : LineHeight::Kind::factor};
    }
    const std::optional<double> length = size_along<Axis::font>(value, context);
    return length ? LineHeight{*length, LineHeight::Kind::length} : LineHeight{};
}

// The size is the first word that is a length with a unit, and the families follow it.
bool set_font(Text value, Context context, Style& style) {
    while (!value.empty()) {
        const Text word = take_word(value);
        Text leading = word;
        const Text text = take_through(leading, "/");
        if (const auto size =
                text.empty() || is_digit(text.back()) ? std::nullopt : font_size(text, context)) {
            style.font_size = *size;
            const LengthBasis basis = style.basis_within(context.basis);
            const StyleContext within{context.parent,         basis,
                                      context.current_colour, context.document,
                                      context.warnings,       context.where};
            style.line_height = *line_height(leading, within);
            style.font_family = std::make_shared<const std::string>(value);
            break;
        }
        style.is_bold |= is_bold(word, context) == true;
        style.is_italic |= is_one_of(word, {"italic", "oblique"});
    }
    return true;
}

}  // namespace plotd::svg::values
