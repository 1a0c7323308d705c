// Whether the condition of an @media or @supports rule holds for the picture that the user saw.
#pragma once

#include <string_view>

namespace plotd::svg {

// The viewer is taken to be a browser on a desktop screen, with a light theme.
bool is_for_viewer(std::string_view media);

// That browser knows every property.
bool is_supported(std::string_view condition);

}  // namespace plotd::svg
