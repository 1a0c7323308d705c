#include "plotd/clients/readers/svg/html_label.hpp"

#include "plotd/protocol/base/strings.hpp"

namespace plotd::svg {
namespace {

bool is_named(const Element& element, std::initializer_list<std::string_view> names) {
    return std::ranges::find(names, element.local_name()) != names.end();
}

// Whether it draws something of its own, or takes the element out of the run of the text.
bool is_beyond_text(const Declaration& declaration) {
    const std::string name = lowercase(declaration.name);
    const std::string_view value = declaration.value;
    if (is_keyword(value, "none") || is_keyword(value, "initial") || value.starts_with('0')) {
        return false;
    }
    return name == "border" || name == "border-style" || name == "float" || name == "transform" ||
           name == "background-image" || name.starts_with("column") || name.starts_with("grid") ||
           name == "writing-mode" || (name == "position" && is_keyword(value, "absolute"));
}

// The block that is all that an element holds, if any.
const Element* sole_block(const Element& element) {
    const Element* const child = element.first_child();
    const bool has_own_words = element.node.find_child([](pugi::xml_node node) {
        return node.type() == pugi::node_pcdata && !trim(node.value()).empty();
    });
    return element.descendants != 0 && child->after() == element.after() && !has_own_words &&
                   is_html_block(*child)
               ? child
               : nullptr;
}

// Of "unsafe center" or "flex-end".
double flex_share(std::string_view alignment) {
    return alignment.ends_with("center") ? 0.5 : (alignment.ends_with("end") ? 1 : 0);
}

}  // namespace

bool is_html_block(const Element& element) {
    return is_named(element, {"div", "p", "body", "center", "h1", "h2", "h3", "h4", "h5", "h6"});
}

bool is_html_label(const Element& foreign_object, Cascade& cascade) {
    const auto is_plain = [&](const Element& inner) {
        cascade.gather(inner);
        return (is_html_block(inner) ||
                is_named(inner, {"span", "br", "b", "strong", "i", "em", "u", "s", "strike", "font",
                                 "a", "code", "sub", "sup", "small"})) &&
               std::ranges::none_of(cascade.declarations(), is_beyond_text);
    };
    return foreign_object.descendants != 0 && std::ranges::all_of(foreign_object.inner(), is_plain);
}

Style html_style_of(const Element& element, Style parent, const LengthBasis& basis,
                    Cascade& cascade) {
    constexpr std::array<std::pair<std::string_view, double>, 6> sizes{
        {{"h1", 2}, {"h2", 1.5}, {"h3", 1.17}, {"sub", 0.83}, {"sup", 0.83}, {"small", 0.83}}};
    parent.is_bold |= is_named(element, {"b", "strong", "h1", "h2", "h3", "h4", "h5", "h6"});
    parent.is_italic |= is_named(element, {"i", "em"});
    parent.decorations |= is_named(element, {"u"}) ? Style::underline : 0U;
    parent.decorations |= is_named(element, {"s", "strike"}) ? Style::line_through : 0U;
    parent.baseline_shift += is_named(element, {"sup"}) ? parent.font_size / 3 : 0;
    parent.baseline_shift -= is_named(element, {"sub"}) ? parent.font_size / 5 : 0;
    for (const auto& [name, size] : sizes) {
        parent.font_size *= name == element.local_name() ? size : 1;
    }
    parent.keeps_spaces = parent.keeps_newlines && parent.keeps_spaces;  // not by xml:space
    parent.text_anchor = 0;
    parent.baseline = 0;
    Style style = cascade.style_of(element, parent, basis);
    style.fill = {Paint::Kind::current_colour};
    style.stroke = {};
    style.background = style.background.alpha > 0 ? style.background : parent.background;
    return style;
}

// The blocks that wrap all the words give their box.
Column column_of_label(const Element& foreign_object, const Style& style, const LengthBasis& basis,
                       Cascade& cascade) {
    Warnings discarded;
    const LengthAttributes own{foreign_object, basis, discarded};
    const double x = own.get("x", Axis::x);
    Column column{
        {x, x + own.get("width", Axis::x)}, own.get("y", Axis::y), own.get("height", Axis::y)};
    for (const Element* block = sole_block(foreign_object); block != nullptr;
         block = sole_block(*block)) {
        cascade.gather(*block);
        LengthBasis box = basis;
        box.viewport = {column.room.width(), column.height};
        const auto length = [&](std::string_view name, Axis axis) {
            return parse_length(cascade.declared(name, style), axis, box);
        };
        const auto inset = [&](const std::string& side) {
            double sum = 0;
            for (const std::string kind : {"margin", "padding"}) {
                sum += length(kind + side, Axis::x).value_or(length(kind, Axis::x).value_or(0));
            }
            return sum;
        };
        column.room = {column.room.left + inset("-left"), column.room.right - inset("-right")};
        column.top += inset("-top");
        if (const std::optional<double> width = length("width", Axis::x)) {
            column.room.right = column.room.left + *width;
        }
        column.height = length("height", Axis::y).value_or(column.height);
        if (cascade.declared("display", style).ends_with("flex")) {
            column.vertical_share = flex_share(cascade.declared("align-items", style));
            column.align = flex_share(cascade.declared("justify-content", style));
        }
    }
    return column;
}

}  // namespace plotd::svg
