// calc() and the other functions of CSS that work out a number.
#pragma once

#include <functional>
#include <optional>

#include "plotd/clients/readers/svg/scanner.hpp"

namespace plotd::svg {

// Reads one number with its unit, and gives it in the unit of the result.
using ScanOperand = std::function<std::optional<double>(Scanner&)>;

// Always finite. Units are not checked against each other: in SVG a bare number is a length too.
std::optional<double> scan_math(Scanner& in, const ScanOperand& operand);

// A number or a function of numbers, for which `scan_plain` reads the numbers.
template <class ScanPlain>
std::optional<double> scan_quantity(Scanner& in, ScanPlain scan_plain) {
    return is_letter(in.peek()) ? scan_math(in, scan_plain) : scan_plain(in);
}

}  // namespace plotd::svg
