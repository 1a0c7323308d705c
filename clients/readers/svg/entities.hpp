// Expands the entities that a DOCTYPE declares, which pugixml does not do.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "plotd/protocol/budget.hpp"

namespace plotd::svg {

struct ExpandedText {
    std::string text;
    std::vector<std::size_t> external_references;  // the offsets at which one was left out
};

// Every line keeps its number. Character references and XML's own five entities are left to the
// parser. Throws Error for an undeclared entity, a cycle, or too much text.
ExpandedText expand_entities(std::string text, const std::string& name, const Budget& budget);

}  // namespace plotd::svg
