// Which program saved a file last, and how many pixels that program counts to an inch.
#pragma once

#include <string>
#include <vector>

#include "plotd/clients/readers/svg/document.hpp"

namespace plotd::svg {

struct Producer {
    std::string name;  // empty if the file does not show it

    // One, if the program has a fixed unit. Otherwise those that its documents commonly have,
    // likeliest first; only a page of a paper's size then tells which.
    std::vector<double> dpis;
    bool has_fixed_unit = false;

    // It counts a `mm` or a `pt` within the drawing in its own pixels, and not in those of CSS.
    bool converts_units = false;
};

Producer find_producer(const Document& document);

}  // namespace plotd::svg
