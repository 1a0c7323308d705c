// Which program wrote a file, and so how long its pixels are.
#pragma once

#include "plotd/clients/readers/svg/document.hpp"

namespace plotd::svg {

// Illustrator's "Export As" leaves no comment, but names the root after the first layer.
bool is_in_illustrators_points(std::string_view text, const Element& root);

}  // namespace plotd::svg
