// One line of G-code as its words.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string_view>
#include <vector>

namespace plotd::gcode_reader {

struct Block {
    std::vector<double> g_codes;
    std::vector<double> m_codes;
    std::array<std::optional<double>, 26> values;
    std::string_view comment;
    std::string_view text;  // what is no G-code, from its first letter to the end of the line

    // Letters without a number, as in G28 X Y.
    bool names_x = false;
    bool names_y = false;
    bool names_z = false;

    const std::optional<double>& operator[](char letter) const { return values.at(letter - 'a'); }
    bool has_g(double code) const { return std::ranges::count(g_codes, code) != 0; }
    bool has_m(double code) const { return std::ranges::count(m_codes, code) != 0; }
    bool has_motion_code() const { return has_g(0) || has_g(1) || has_g(2) || has_g(3); }
};

// Throws Error only for a fault in a line that would move the tool.
Block parse_block(std::string_view line);

}  // namespace plotd::gcode_reader
