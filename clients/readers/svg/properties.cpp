#include "plotd/clients/readers/svg/properties.hpp"

#include <functional>
#include <unordered_map>

#include "plotd/clients/readers/svg/transform.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::svg {
namespace values {
namespace {

using Text = std::string_view;
using Context = const StyleContext&;

template <class T>
using Keywords = std::vector<std::pair<Text, T>>;

template <class T>
std::optional<T> meaning_of(Text value, const Keywords<T>& keywords) {
    const auto found = std::ranges::find_if(
        keywords, [&](const auto& each) { return is_keyword(value, each.first); });
    return found == keywords.end() ? std::nullopt : std::optional(found->second);
}

bool is_one_of(Text value, std::initializer_list<Text> keywords) {
    return std::ranges::any_of(keywords, [&](Text keyword) { return is_keyword(value, keyword); });
}

// Each of the readers below gives nothing for a wrong value.

// A negative size is wrong, but one that is worked out counts as 0.
template <Axis axis>
std::optional<double> size_along(Text value, Context context) {
    const std::optional<double> size = parse_length(value, axis, context.basis);
    return size && (*size >= 0 || value.ends_with(')')) ? std::optional(std::max(*size, 0.0))
                                                        : std::nullopt;
}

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

std::optional<double> mitre_limit(Text value, Context /*context*/) {
    const std::optional<double> limit = Scanner(value).number();
    return limit >= 1 && std::isfinite(*limit) ? limit : std::nullopt;
}

std::optional<bool> puts_stroke_first(Text value, Context /*context*/) {
    return value.find("stroke") < value.find("fill");
}

std::optional<double> spacing(Text value, Context context) {
    return is_keyword(value, "normal") ? 0 : parse_length(value, Axis::diagonal, context.basis);
}

std::optional<Affine> transform(Text value, Context context) {
    return parse_transform(value, context.basis);
}

std::optional<Position> transform_origin(Text value, Context context) {
    return parse_transform_origin(value, context.basis);
}

std::optional<bool> fills_forwards(Text value, Context /*context*/) {
    return value.find("forwards") != Text::npos || value.find("both") != Text::npos;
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

std::optional<double> font_size(Text value, Context context) {
    if (!is_letter(value.front()) || value.ends_with(')')) {
        return size_along<Axis::font>(value, context);
    }
    const Keywords<double> sizes{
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
    };
    return meaning_of(value, sizes);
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

// False for a value that cannot be read.
using Setter = std::function<bool(Text value, Context context, Style& style)>;

template <class Member, class Parse>
auto set(Member member, Parse parse) {
    return [member, parse = std::move(parse)](Text value, Context context, Style& style) {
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
    };
}

// Any other value means `otherwise`. Without that, any other value is wrong.
template <class T, class Owner>
Setter choose(T Owner::*member, const Keywords<T>& keywords,
              std::optional<std::type_identity_t<T>> otherwise = std::nullopt) {
    return set(member, [=](Text value, Context /*context*/) {
        const std::optional<T> meaning = meaning_of(value, keywords);
        return meaning ? meaning : otherwise;
    });
}

// For a property that sets several members. It stops at the first setter that fails.
Setter in_turn(const std::vector<Setter>& setters) {
    return [=](Text value, Context context, Style& style) {
        return std::ranges::all_of(setters,
                                   [&](const Setter& each) { return each(value, context, style); });
    };
}

// For properties that few elements have. Their values are read where they are needed.
template <auto flag>
bool set_flag(Text /*value*/, Context /*context*/, Style& style) {
    style.*flag = true;
    return true;
}

bool set_clip_path(Text value, Context context, Style& style) {
    const bool is_shape = value.find('(') != Text::npos && !split_url(value);
    style.clip_shape = is_shape ? value : "";
    const auto set_link = set(&Style::clip_path, link_to<Tag::clip_path>);
    return set_link(is_shape ? "none" : value, context, style);
}

bool set_filter(Text value, Context context, Style& style) {
    const auto url = split_url(value);
    style.filter = url ? context.document.find(url->first) : nullptr;
    return true;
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

struct Property {
    Setter set;
    bool is_attribute = true;
};

std::unordered_map<Text, Property> all_properties() {
    const Property length{set_flag<&Style::has_css_geometry>, false};
    const Property movement{set_flag<&Style::has_transform_properties>, false};
    const Keywords<bool> no_effect{{"none", false}, {"normal", false}, {"auto", false}};
    const Keywords<bool> visibilities{{"visible", true}, {"hidden", false}, {"collapse", false}};
    using Cap = StrokeShape::Cap;
    using Join = StrokeShape::Join;
    const Keywords<Cap> caps{{"round", Cap::round}, {"square", Cap::square}, {"butt", Cap::butt}};
    const Keywords<Join> joins{{"round", Join::round},
                               {"bevel", Join::bevel},
                               {"miter", Join::mitre},
                               {"miter-clip", Join::mitre},
                               {"arcs", Join::mitre}};
    const Keywords<bool> overflows{
        {"visible", true}, {"auto", true}, {"hidden", false}, {"scroll", false}, {"clip", false}};
    const Keywords<bool> vector_effects{{"non-scaling-stroke", true}, {"none", false}};
    const Keywords<FillRule> rules{{"evenodd", FillRule::evenodd}, {"nonzero", FillRule::nonzero}};
    const Keywords<TextSide> sides{{"start", TextSide::start}, {"end", TextSide::end},
                                   {"left", TextSide::left},   {"center", TextSide::centre},
                                   {"right", TextSide::right}, {"justify", TextSide::justify}};
    const Keywords<double> baselines{
        {"middle", 0.25},      {"central", 0.35}, {"text-after-edge", -0.2},  {"ideographic", -0.2},
        {"text-bottom", -0.2}, {"hanging", 0.75}, {"text-before-edge", 0.75}, {"text-top", 0.75}};
    const Setter spaces = choose(
        &Style::keeps_spaces,
        {{"preserve", true}, {"pre", true}, {"pre-wrap", true}, {"break-spaces", true}}, false);
    const Setter newlines = choose(
        &Style::keeps_newlines,
        {{"pre", true}, {"pre-wrap", true}, {"pre-line", true}, {"break-spaces", true}}, false);
    const Setter wrapping = choose(&Style::wraps, {{"nowrap", false}}, true);
    const Setter start_marker = set(&Style::start_marker, link_to<Tag::marker>);
    const Setter mid_marker = set(&Style::mid_marker, link_to<Tag::marker>);
    const Setter end_marker = set(&Style::end_marker, link_to<Tag::marker>);
    return {
        {"fill", {set(&Style::fill, paint)}},
        {"stroke", {set(&Style::stroke, paint)}},
        {"color", {set(&Style::current_colour, colour)}},
        {"fill-opacity", {set(&Style::fill_opacity, opacity)}},
        {"stroke-opacity", {set(&Style::stroke_opacity, opacity)}},
        {"stroke-width", {set(&Style::stroke_width, size_along<Axis::diagonal>)}},
        {"font-size", {set(&Style::font_size, font_size)}},
        {"visibility", {choose(&Style::is_visible, visibilities)}},
        {"stroke-linecap", {choose(&Style::cap, caps)}},
        {"stroke-linejoin", {choose(&Style::join, joins)}},
        {"stroke-miterlimit", {set(&Style::mitre_limit, mitre_limit)}},
        {"paint-order", {set(&Style::is_stroke_first, puts_stroke_first)}},
        {"stroke-dasharray", {set(&Style::dashes, dashes)}},
        {"stroke-dashoffset", {set(&Style::dash_offset, spacing)}},
        {"fill-rule", {choose(&Style::fill_rule, rules)}},
        {"font", {set_font, false}},
        {"font-family", {set(&Style::font_family, font_family)}},
        {"font-weight", {set(&Style::is_bold, is_bold)}},
        {"baseline-shift", {set(&Style::baseline_shift, baseline_shift)}},
        {"text-decoration", {set(&Style::decorations, decorations)}},
        {"text-decoration-line", {set(&Style::decorations, decorations), false}},
        {"word-spacing", {set(&Style::word_spacing, spacing)}},
        {"direction", {choose(&Style::runs_leftwards, {{"rtl", true}, {"ltr", false}})}},
        {"clip", {choose(&Style::has_old_clip, no_effect, true)}},
        {"writing-mode", {set(&Style::is_vertical, is_vertical)}},
        {"alignment-baseline", {choose(&Style::baseline, baselines, 0.0)}},
        {"font-style", {choose(&Style::is_italic, {{"normal", false}}, true)}},
        {"text-anchor", {choose(&Style::text_anchor, {{"middle", 0.5}, {"end", 1.0}}, 0.0)}},
        {"dominant-baseline", {choose(&Style::baseline, baselines, 0.0)}},
        {"letter-spacing", {set(&Style::letter_spacing, spacing)}},
        {"xml:space", {spaces}},
        {"white-space", {in_turn({spaces, newlines, wrapping}), false}},
        {"text-align", {choose(&Style::text_align, sides, TextSide::unset)}},
        {"text-orientation", {choose(&Style::is_upright, {{"upright", true}}, false), false}},
        {"line-height", {set(&Style::line_height, line_height)}},
        {"inline-size", {set_flag<&Style::has_text_area>}},
        {"shape-inside", {set_flag<&Style::has_text_area>}},
        {"marker-start", {start_marker}},
        {"marker-mid", {mid_marker}},
        {"marker-end", {end_marker}},
        {"marker", {in_turn({start_marker, mid_marker, end_marker}), false}},
        {"transform", {set(&Style::transform, transform)}},
        {"transform-origin", {set(&Style::transform_origin, transform_origin)}},
        {"transform-box", {choose(&Style::transforms_own_box, {{"view-box", false}}, true), false}},
        {"stop-color", {set(&Style::stop_colour, plain_paint)}},
        {"stop-opacity", {set(&Style::stop_opacity, opacity)}},
        {"opacity", {set(&Style::opacity, opacity)}},
        {"display", {choose(&Style::is_displayed, {{"none", false}}, true)}},
        {"overflow", {choose(&Style::shows_overflow, overflows)}},
        {"vector-effect", {choose(&Style::has_fixed_stroke_width, vector_effects)}},
        {"clip-path", {set_clip_path}},
        {"clip-rule", {choose(&Style::clip_rule, rules)}},
        {"mask", {set(&Style::mask, link_to<Tag::mask>)}},
        {"mask-type", {choose(&Style::masks_by_alpha, {{"alpha", true}, {"luminance", false}})}},
        {"filter", {in_turn({set_filter, choose(&Style::has_filter, no_effect, true)})}},
        {"animation", {set(&Style::keeps_last_frame, fills_forwards), false}},
        {"animation-fill-mode", {set(&Style::keeps_last_frame, fills_forwards), false}},
        {"mix-blend-mode", {choose(&Style::has_blend_mode, no_effect, true), false}},
        {"background", {set(&Style::background, background), false}},
        {"background-color", {set(&Style::background, background), false}},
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
}

const Property* property_named(Text name) {
    static const std::unordered_map<Text, Property> properties = all_properties();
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
