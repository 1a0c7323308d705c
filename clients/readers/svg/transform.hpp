// Transform lists, in the syntax of the attribute and in that of CSS.
#pragma once

#include <optional>
#include <string_view>

#include "plotd/clients/readers/svg/length.hpp"

namespace plotd::svg {

// Nothing if any part is wrong, for then a viewer ignores all of it.
std::optional<Affine> parse_transform(std::string_view text, const LengthBasis& basis);

std::optional<Position> parse_transform_origin(std::string_view text, const LengthBasis& basis);

// Of the property `translate`, `rotate` or `scale`.
std::optional<Affine> parse_transform_property(std::string_view name, std::string_view value,
                                               const LengthBasis& basis);

}  // namespace plotd::svg
