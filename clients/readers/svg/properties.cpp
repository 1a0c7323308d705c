#include "plotd/clients/readers/svg/properties.hpp"

#include <array>
#include <unordered_map>

#include "plotd/clients/readers/svg/property_values.hpp"
#include "plotd/clients/readers/svg/transform.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::svg {
namespace values {
namespace {

std::optional<Paint> plain_paint(Text value, Context context) {
    if (is_keyword(value, "none")) {
        return Paint{};
    }
    if (is_keyword(value, "currentcolor")) {
        return Paint{Paint::Kind::current_colour};
    }
    const std::optional<CssColour> colour = parse_css_colour(value, context.current_colour);
    return colour ? std::optional(Paint{Paint::Kind::colour, *colour}) : std::nullopt;
}

template <Tag tag>
std::optional<const Element*> link_to(Text value, Context context) {
    const auto url = split_url(value);
    if (!url) {
        return is_keyword(value, "none") ? std::optional<const Element*>(nullptr) : std::nullopt;
    }
    const Element* const target = context.document.find(url->first);
    if (target == nullptr || target->tag != tag) {
        context.warnings.add("clip paths, masks and markers that this file lacks are ignored",
                             context.where);
        return nullptr;
    }
    return target;
}

std::optional<Paint> paint(Text value, Context context) {
    if (is_one_of(value, {"context-fill", "context-stroke"})) {
        const Style& source =
            context.parent.marked != nullptr ? *context.parent.marked : context.parent;
        return is_keyword(value, "context-fill") ? source.fill : source.stroke;
    }
    const auto url = split_url(value);
    if (!url) {
        return plain_paint(value, context);
    }
    const auto [reference, fallback] = *url;
    std::optional<Paint> result = fallback.empty() ? Paint{} : plain_paint(fallback, context);
    const Element* const server = context.document.find(reference);
    if (result && server != nullptr &&
        (server->tag == Tag::gradient || server->tag == Tag::pattern)) {
        result->server = server;
    } else if (fallback.empty()) {
        result->is_unread =
            server != nullptr ? server->local_name() == "hatch" : !reference.starts_with('#');
        context.warnings.add("paints that name no gradient or pattern of this file are left out",
                             context.where);
    }
    return result;
}

std::optional<CssColour> colour(Text value, Context context) {
    return parse_css_colour(value, context.parent.current_colour);
}

std::optional<double> opacity(Text value, Context /*context*/) {
    Scanner in(value);
    const std::optional<double> number = scan_number(in);
    return number && in.at_end() ? std::optional(std::clamp(*number, 0.0, 1.0)) : std::nullopt;
}

std::optional<std::shared_ptr<const std::vector<double>>> dashes(Text value, Context context) {
    std::vector<double> lengths;
    double sum = 0;
    for (Scanner in(is_keyword(value, "none") ? "" : value); !in.at_end(); in.skip_separator()) {
        const std::optional<double> length = scan_length(in, Axis::diagonal, context.basis);
        if (!length || *length < 0) {
            return std::nullopt;
        }
        sum += lengths.emplace_back(*length);
    }
    for (std::size_t i = 0, count = lengths.size(); count % 2 == 1 && i < count; ++i) {
        lengths.push_back(double{lengths[i]});
    }
    return sum > 0 && sum < 1e300 ? std::make_shared<const std::vector<double>>(std::move(lengths))
                                  : nullptr;
}

std::optional<double> spacing(Text value, Context context) {
    return is_keyword(value, "normal") ? 0 : parse_length(value, Axis::diagonal, context.basis);
}

std::optional<FillRule> rule(Text value, Context /*context*/) {
    const std::optional<bool> is_even_odd = choose(value, {"evenodd"}, {"nonzero"});
    return is_even_odd ? std::optional(*is_even_odd ? FillRule::evenodd : FillRule::nonzero)
                       : std::nullopt;
}

std::optional<Affine> transform(Text value, Context context) {
    return parse_transform(value, context.basis);
}

std::optional<Position> transform_origin(Text value, Context context) {
    return parse_transform_origin(value, context.basis);
}

std::optional<bool> is_set(Text value, Context /*context*/) {
    return !is_one_of(value, {"none", "normal", "auto"});
}

std::optional<bool> is_alpha(Text value, Context /*context*/) {
    return choose(value, {"alpha"}, {"luminance"});
}

std::optional<bool> is_displayed(Text value, Context /*context*/) {
    return !is_keyword(value, "none");
}

std::optional<bool> is_visible(Text value, Context /*context*/) {
    return choose(value, {"visible"}, {"hidden", "collapse"});
}

std::optional<bool> has_caps(Text value, Context /*context*/) {
    return choose(value, {"round", "square"}, {"butt"});
}

std::optional<bool> shows_overflow(Text value, Context /*context*/) {
    return choose(value, {"visible", "auto"}, {"hidden", "scroll", "clip"});
}

std::optional<bool> is_non_scaling(Text value, Context /*context*/) {
    return choose(value, {"non-scaling-stroke"}, {"none"});
}

std::optional<bool> fills_forwards(Text value, Context /*context*/) {
    return value.find("forwards") != Text::npos || value.find("both") != Text::npos;
}

std::optional<bool> is_own_box(Text value, Context /*context*/) {
    return !is_keyword(value, "view-box");
}

// Of the shorthand, only the colour is read.
std::optional<CssColour> background(Text value, Context context) {
    while (!value.empty()) {
        if (const auto colour = parse_css_colour(take_word(value), context.current_colour)) {
            return colour;
        }
    }
    return CssColour{{}, 0};
}

// False for a value that cannot be read.
using Setter = bool (*)(Text value, Context context, Style& style);

template <auto member, auto parse>
bool set(Text value, Context context, Style& style) {
    if (is_keyword(value, "inherit")) {
        style.*member = context.parent.*member;
    } else if (is_keyword(value, "initial")) {
        style.*member = Style{}.*member;
    } else if (is_keyword(value, "unset")) {
        style.*member = context.parent.inherited().*member;
    } else if (const auto parsed = parse(value, context)) {
        style.*member = *parsed;
    } else {
        return false;
    }
    return true;
}

// For properties that few elements have. Their values are read where they are needed.
template <auto flag>
bool set_flag(Text /*value*/, Context /*context*/, Style& style) {
    style.*flag = true;
    return true;
}

bool set_markers(Text value, Context context, Style& style) {
    return set<&Style::start_marker, link_to<Tag::marker>>(value, context, style) &&
           set<&Style::mid_marker, link_to<Tag::marker>>(value, context, style) &&
           set<&Style::end_marker, link_to<Tag::marker>>(value, context, style);
}

bool set_white_space(Text value, Context context, Style& style) {
    return set<&Style::keeps_spaces, keeps_spaces>(value, context, style) &&
           set<&Style::keeps_newlines, keeps_newlines>(value, context, style) &&
           set<&Style::wraps, wraps>(value, context, style);
}

bool set_clip_path(Text value, Context context, Style& style) {
    const bool is_shape = value.find('(') != Text::npos && !split_url(value);
    style.clip_shape = is_shape ? value : "";
    return set<&Style::clip_path, link_to<Tag::clip_path>>(is_shape ? "none" : value, context,
                                                           style);
}

bool set_filter(Text value, Context context, Style& style) {
    const auto url = split_url(value);
    style.filter = url ? context.document.find(url->first) : nullptr;
    return set<&Style::has_filter, is_set>(value, context, style);
}

struct Property {
    Setter set;
    bool is_attribute = true;
};

const Property* property_named(Text name) {
    constexpr Property length{set_flag<&Style::has_css_geometry>, false};
    constexpr Property movement{set_flag<&Style::has_transform_properties>, false};
    static const std::unordered_map<Text, Property> properties{
        {"fill", {set<&Style::fill, paint>}},
        {"stroke", {set<&Style::stroke, paint>}},
        {"color", {set<&Style::current_colour, colour>}},
        {"fill-opacity", {set<&Style::fill_opacity, opacity>}},
        {"stroke-opacity", {set<&Style::stroke_opacity, opacity>}},
        {"stroke-width", {set<&Style::stroke_width, size_along<Axis::diagonal>>}},
        {"font-size", {set<&Style::font_size, font_size>}},
        {"visibility", {set<&Style::is_visible, is_visible>}},
        {"stroke-linecap", {set<&Style::has_caps, has_caps>}},
        {"stroke-dasharray", {set<&Style::dashes, dashes>}},
        {"stroke-dashoffset", {set<&Style::dash_offset, spacing>}},
        {"fill-rule", {set<&Style::fill_rule, rule>}},
        {"font", {set_font, false}},
        {"font-family", {set<&Style::font_family, font_family>}},
        {"font-weight", {set<&Style::is_bold, is_bold>}},
        {"baseline-shift", {set<&Style::baseline_shift, baseline_shift>}},
        {"text-decoration", {set<&Style::decorations, decorations>}},
        {"text-decoration-line", {set<&Style::decorations, decorations>, false}},
        {"word-spacing", {set<&Style::word_spacing, spacing>}},
        {"direction", {set<&Style::runs_leftwards, runs_leftwards>}},
        {"clip", {set<&Style::has_old_clip, is_set>}},
        {"writing-mode", {set<&Style::is_vertical, is_vertical>}},
        {"alignment-baseline", {set<&Style::baseline, baseline>}},
        {"font-style", {set<&Style::is_italic, is_italic>}},
        {"text-anchor", {set<&Style::text_anchor, text_anchor>}},
        {"dominant-baseline", {set<&Style::baseline, baseline>}},
        {"letter-spacing", {set<&Style::letter_spacing, spacing>}},
        {"xml:space", {set<&Style::keeps_spaces, keeps_spaces>}},
        {"white-space", {set_white_space, false}},
        {"text-align", {set<&Style::text_align, text_align>}},
        {"text-orientation", {set<&Style::is_upright, is_upright>, false}},
        {"line-height", {set<&Style::line_height, line_height>}},
        {"inline-size", {set_flag<&Style::has_text_area>}},
        {"shape-inside", {set_flag<&Style::has_text_area>}},
        {"marker-start", {set<&Style::start_marker, link_to<Tag::marker>>}},
        {"marker-mid", {set<&Style::mid_marker, link_to<Tag::marker>>}},
        {"marker-end", {set<&Style::end_marker, link_to<Tag::marker>>}},
        {"marker", {set_markers, false}},
        {"transform", {set<&Style::transform, transform>}},
        {"transform-origin", {set<&Style::transform_origin, transform_origin>}},
        {"transform-box", {set<&Style::transforms_own_box, is_own_box>, false}},
        {"stop-color", {set<&Style::stop_colour, plain_paint>}},
        {"stop-opacity", {set<&Style::stop_opacity, opacity>}},
        {"opacity", {set<&Style::opacity, opacity>}},
        {"display", {set<&Style::is_displayed, is_displayed>}},
        {"overflow", {set<&Style::shows_overflow, shows_overflow>}},
        {"vector-effect", {set<&Style::has_fixed_stroke_width, is_non_scaling>}},
        {"clip-path", {set_clip_path}},
        {"clip-rule", {set<&Style::clip_rule, rule>}},
        {"mask", {set<&Style::mask, link_to<Tag::mask>>}},
        {"mask-type", {set<&Style::masks_by_alpha, is_alpha>}},
        {"filter", {set_filter}},
        {"animation", {set<&Style::keeps_last_frame, fills_forwards>, false}},
        {"animation-fill-mode", {set<&Style::keeps_last_frame, fills_forwards>, false}},
        {"mix-blend-mode", {set<&Style::has_blend_mode, is_set>, false}},
        {"background", {set<&Style::background, background>, false}},
        {"background-color", {set<&Style::background, background>, false}},
        {"d", length},
        {"x", length},
        {"y", length},
        {"cx", length},
        {"cy", length},
        {"r", length},
        {"rx", length},
        {"ry", length},
        {"width", length},
        {"height", length},
        {"translate", movement},
        {"rotate", movement},
        {"scale", movement},
    };
    const auto found = properties.find(name);
    return found == properties.end() ? nullptr : &found->second;
}

}  // namespace
}  // namespace values

bool is_presentation_attribute(std::string_view name) {
    // Coordinates, the bulk of a drawing, have names too short to need looking up.
    const auto* const property = name.size() < 4 ? nullptr : values::property_named(name);
    return property != nullptr && property->is_attribute;
}

bool is_known_property(std::string_view name) {
    return values::property_named(lowercase(name)) != nullptr;
}

void apply(const Declaration& declaration, const StyleContext& context, Style& style) {
    const std::string_view name = declaration.name;
    const bool has_capitals =
        std::ranges::any_of(name, [](char c) { return c >= 'A' && c <= 'Z'; });
    const auto* const property =
        has_capitals ? values::property_named(lowercase(name)) : values::property_named(name);
    if (property == nullptr || declaration.value.empty()) {
        return;
    }
    const auto set_to = [&](std::string_view value) {
        if (!value.empty() && property->set(value, context, style)) {
            return true;
        }
        context.warnings.add(unreadable_value, context.where);
        style.needs_browser |= needs_browser(value);
        return false;
    };
    if (!has_variable(declaration.value)) {
        set_to(declaration.value);
    } else if (!set_to(
                   Variables::substitute(declaration.value, style.variables.get()).value_or(""))) {
        set_to("unset");
    }
}

}  // namespace plotd::svg
