// Readers of the values of style properties. Each gives nothing for a wrong value.
#pragma once

#include "plotd/clients/readers/svg/properties.hpp"

namespace plotd::svg::values {

using Text = std::string_view;
using Context = const StyleContext&;

inline bool is_one_of(Text value, std::initializer_list<Text> keywords) {
    return std::ranges::any_of(keywords, [&](Text keyword) { return is_keyword(value, keyword); });
}

inline std::optional<bool> choose(Text value, std::initializer_list<Text> yes,
                                  std::initializer_list<Text> no) {
    if (is_one_of(value, yes)) {
        return true;
    }
    return is_one_of(value, no) ? std::optional(false) : std::nullopt;
}

// A negative size is wrong, but one that is worked out counts as 0.
template <Axis axis>
std::optional<double> size_along(Text value, Context context) {
    const std::optional<double> size = parse_length(value, axis, context.basis);
    return size && (*size >= 0 || value.ends_with(')')) ? std::optional(std::max(*size, 0.0))
                                                        : std::nullopt;
}

// Those of text, in text_values.cpp.
std::optional<double> font_size(Text value, Context context);
std::optional<double> text_anchor(Text value, Context context);
std::optional<double> baseline(Text value, Context context);
std::optional<bool> is_italic(Text value, Context context);
std::optional<double> baseline_shift(Text value, Context context);
std::optional<unsigned> decorations(Text value, Context context);
std::optional<std::shared_ptr<const std::string>> font_family(Text value, Context context);
std::optional<bool> is_bold(Text value, Context context);
std::optional<bool> is_vertical(Text value, Context context);
std::optional<bool> runs_leftwards(Text value, Context context);
std::optional<bool> keeps_spaces(Text value, Context context);
std::optional<bool> keeps_newlines(Text value, Context context);
std::optional<bool> wraps(Text value, Context context);
std::optional<bool> is_upright(Text value, Context context);
std::optional<TextSide> text_align(Text value, Context context);
std::optional<LineHeight> line_height(Text value, Context context);
bool set_font(Text value, Context context, Style& style);

}  // namespace plotd::svg::values
