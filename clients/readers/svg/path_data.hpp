// The grammars of the `d` and `points` attributes.
#pragma once

#include <string_view>

#include "plotd/clients/readers/svg/path.hpp"

namespace plotd::svg {

// Each adds to an empty path all that comes before the first fault, as a viewer draws it, and gives
// the place of that fault, or null.
const char* parse_path_data(std::string_view text, Path& path);
const char* parse_points(std::string_view text, Path& path);

}  // namespace plotd::svg
