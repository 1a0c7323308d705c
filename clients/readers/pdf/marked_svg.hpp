// Makes cairo's SVG into the page that the SVG reader is to see.
#pragma once

#include "plotd/clients/readers/pdf/page_facts.hpp"
#include "plotd/protocol/budget.hpp"

namespace plotd::pdf {

// Gives it the page's exact size, and puts in place of each mark what that stands for.
std::string resolve_marks(std::string svg, const PageFacts& facts, const Budget& budget);

}  // namespace plotd::pdf
