#include "plotd/clients/readers/svg/style.hpp"

#include "plotd/clients/readers/svg/properties.hpp"
#include "plotd/clients/readers/svg/transform.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::svg {

// Weakest first: attributes, style sheets, the style attribute, then the same for !important.
void Cascade::gather(const Element& element) {
    declarations_.clear();
    std::string_view inline_style;
    for (auto attribute = element.node.first_attribute(); attribute;
         attribute = attribute.next_attribute()) {
        const std::string_view name = attribute.name();
        if (name == "style") {
            inline_style = attribute.value();
        } else if (is_presentation_attribute(name)) {
            declarations_.push_back({name, trim(attribute.value())});
        }
    }
    const std::span<const Declaration> from_sheet = sheet_.declarations(element);
    declarations_.insert(declarations_.end(), from_sheet.begin(), from_sheet.end());
    if (inline_style.find("/*") != std::string_view::npos) {
        const auto [entry, is_new] = uncommented_.try_emplace(&element);
        if (is_new) {
            entry->second = without_comments(inline_style);
        }
        inline_style = entry->second;
    }
    parse_declarations(inline_style, declarations_);
    if (std::ranges::any_of(declarations_, &Declaration::is_important)) {
        std::ranges::stable_sort(declarations_, {}, &Declaration::is_important);
    }
}

Style Cascade::style_of(const Element& element, const Style& parent, LengthBasis basis) {
    gather(element);
    Style style = parent.inherited();
    if (std::ranges::any_of(declarations_, is_custom_property)) {
        style.variables =
            std::make_shared<const Variables>(declarations_, parent.variables, document_.budget());
    }
    const StyleContext context{parent,    basis,     style.current_colour,
                               document_, warnings_, element.where()};
    // The font size and the colour go first, because other values may be given in terms of them.
    for (const bool firsts : {true, false}) {
        basis = style.basis_within(basis);
        for (const Declaration& declaration : declarations_) {
            if ((is_keyword(declaration.name, "font-size") ||
                 is_keyword(declaration.name, "font") || is_keyword(declaration.name, "color")) ==
                firsts) {
                apply(declaration, context, style);
            }
        }
    }
    if (style.has_transform_properties) {
        add_transform_properties(style, basis);
    }
    return style;
}

std::string Cascade::declared(std::string_view name, const Style& style) const {
    const auto found =
        std::find_if(declarations_.rbegin(), declarations_.rend(),
                     [&](const Declaration& each) { return is_keyword(each.name, name); });
    return found == declarations_.rend()
               ? ""
               : Variables::substitute(found->value, style.variables.get()).value_or("");
}

void Cascade::add_transform_properties(Style& style, const LengthBasis& basis) const {
    for (const char* const name : {"scale", "rotate", "translate"}) {
        const std::string value = declared(name, style);
        const std::optional<Affine> step = parse_transform_property(name, value, basis);
        style.transform = step.value_or(Affine{}) * style.transform.value_or(Affine{});
        style.needs_browser |=
            !step && (value.find(' ') != std::string::npos || needs_browser(value));
    }
}

Style Cascade::style_in_place(const Element& element, const LengthBasis& basis) {
    document_.budget().spend(200);
    return style_of(
        element, element.parent() == nullptr ? Style{} : style_in_place(*element.parent(), basis),
        basis);
}

}  // namespace plotd::svg
