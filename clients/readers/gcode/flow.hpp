// Goes through a program's lines in the order in which a machine runs them.
#pragma once

#include <functional>

#include "plotd/clients/readers/gcode/block.hpp"
#include "plotd/clients/readers/kit/omissions.hpp"

namespace plotd::gcode_reader {

inline constexpr std::size_t max_call_depth = 32;
inline constexpr std::size_t max_repeated_lines = 5'000'000;
inline constexpr std::size_t max_repeated_bytes = 500'000'000;

// Follows M98 and M99, and the O words `sub`, `call` and `endsub`. It stops at M2 or M30.
// Throws Error, as "NAME:LINE: cause", also for any Error that `run` throws.
void follow_program(std::string_view text, const std::string& name, Omissions& omissions,
                    const std::function<void(const Block&, std::size_t line)>& run);

}  // namespace plotd::gcode_reader
