// Reads the lines of G-code that an owner gives as options.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "plotd/drivers/kit/motion/placement.hpp"

namespace plotd::gcode {

// Lines with | between them. Throws Error for any that a firmware would not take as plain G-code.
std::vector<std::string> parse_commands(std::string_view text);

// The numbers after each `letter`, which is in lower case, without their leading zeros.
std::vector<std::string> words_of(const std::vector<std::string>& commands, char letter);

// The seconds for which a line makes the machine wait with G4. Marlin's P is in milliseconds.
double dwell_of(const std::string& line, bool is_marlin);

// Throws Error for lines that would move a machine's zero, send it to a place that the lines do not
// name, or stop it.
void check_for_machine(std::vector<std::string> commands);

// The owner's X and Y count from the bed's home corner, wherever the firmware's zero is just now.
struct OwnFrame {
    AxisPoint corner;  // in the firmware's count
    Rect bed;          // along the machine's axes, from that corner
    std::optional<AxisPoint> carriage;
};

// The lines as the firmware must get them. Throws Error for a move that would end off the bed.
std::vector<std::string> placed_on_bed(const std::vector<std::string>& commands,
                                       const OwnFrame& frame);

}  // namespace plotd::gcode
