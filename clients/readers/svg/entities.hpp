// Has expat write out the entities that a DOCTYPE declares, which pugixml does not do. Reading all
// of a file with expat as well takes half as long again, so it reads only as far as entities are
// used.
#pragma once

#include <string>
#include <vector>

#include "plotd/protocol/budget.hpp"

namespace plotd::svg {

struct ExpandedText {
    std::string text;
    std::vector<std::size_t> external_references;  // the offsets at which one was left out
};

// `text` is in UTF-8. Throws Error for an undeclared entity, a cycle, or too much text.
ExpandedText expand_entities(std::string text, const std::string& name, const Budget& budget);

// As the value of an attribute, in double quotes.
inline std::string quoted_attribute(std::string_view value) {
    std::string text = "\"";
    for (const char c : value) {
        const bool is_markup = c == '<' || c == '>' || c == '&' || c == '"';
        text += is_markup ? "&#" + std::to_string(int{c}) + ';' : std::string(1, c);
    }
    return text + '"';
}

}  // namespace plotd::svg
