// Goes through a program's lines in the order in which a machine runs them.
#pragma once

#include <functional>

#include "plotd/clients/readers/gcode/block.hpp"
#include "plotd/clients/readers/kit/omissions.hpp"
#include "plotd/protocol/budget.hpp"

namespace plotd::gcode_reader {

inline constexpr std::size_t max_call_depth = 32;

// Follows M98 and M99, and the O words `sub`, `call` and `endsub`. It stops at M2 or M30.
// Throws Error, as "NAME:LINE: cause", also for any Error that `run` throws.
void follow_program(std::string_view text, const std::string& name, Omissions& omissions,
                    const Budget& budget,
                    const std::function<void(const Block&, std::size_t line)>& run);

}  // namespace plotd::gcode_reader
