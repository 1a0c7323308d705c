#include "plotd/clients/readers/svg/style.hpp"

#include "plotd/clients/readers/svg/properties.hpp"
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
        uncommented_ = without_comments(inline_style);
        inline_style = uncommented_;
    }
    parse_declarations(inline_style, declarations_);
    if (std::ranges::any_of(declarations_, &Declaration::is_important)) {
        std::ranges::stable_sort(declarations_, {}, &Declaration::is_important);
    }
}

Style Cascade::style_of(const Element& element, const Style& parent, LengthBasis basis) {
    gather(element);
    Style style = parent.inherited();
    const StyleContext context{parent, basis, document_, warnings_, element.where()};
    // The font size goes first, because other lengths may be given in em.
    for (const bool fonts : {true, false}) {
        basis.font_size = style.font_size;
        for (const Declaration& declaration : declarations_) {
            if ((is_keyword(declaration.name, "font-size") ||
                 is_keyword(declaration.name, "font")) == fonts) {
                apply(declaration, context, style);
            }
        }
    }
    return style;
}

Style Cascade::style_in_place(const Element& element, const LengthBasis& basis) {
    return style_of(
        element, element.parent() == nullptr ? Style{} : style_in_place(*element.parent(), basis),
        basis);
}

}  // namespace plotd::svg
