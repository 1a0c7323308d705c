// The warnings that several parts of the SVG reader raise.
#pragma once

#include <string_view>

#include "plotd/clients/readers/kit/omissions.hpp"
#include "plotd/clients/readers/svg/source.hpp"

namespace plotd::svg {

// A place is a pointer into the Source.
using Warnings = WarningCounter<const char*>;

inline constexpr std::string_view unreadable_value = "values that cannot be read are ignored";
inline constexpr std::string_view circular_reference =
    "references that lead back to themselves are not followed";
inline constexpr std::string_view external_file = "references to other files are not followed";

}  // namespace plotd::svg
