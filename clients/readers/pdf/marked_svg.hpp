// Makes cairo's SVG into the page that the SVG reader is to see.
#pragma once

#include <map>

#include "plotd/clients/readers/pdf/page_facts.hpp"
#include "plotd/protocol/budget.hpp"

namespace plotd::pdf {

struct MarkedSvg {
    std::string text;
    std::map<std::size_t, std::string> losses;  // by the line of the <image> that stands for each
};

// Gives it the page's exact size, and puts in place of each mark what that stands for.
MarkedSvg resolve_marks(std::string svg, const PageFacts& facts, const Budget& budget);

}  // namespace plotd::pdf
