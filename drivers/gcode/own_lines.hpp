// Reads the lines of G-code that an owner gives as options.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace plotd::gcode {

// Lines with | between them. Throws Error for any that a firmware would not take as plain G-code.
std::vector<std::string> parse_commands(std::string_view text);

// The numbers after each `letter`, which is in lower case, without their leading zeros.
std::vector<std::string> words_of(const std::vector<std::string>& commands, char letter);

// Throws Error for lines that would move a machine's zero, or stop it, behind plotd's back.
void check_for_machine(const std::vector<std::string>& commands);

}  // namespace plotd::gcode
