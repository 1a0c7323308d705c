// A G-code program as the moves that it makes.
#pragma once

#include <array>
#include <limits>
#include <numbers>
#include <string_view>

#include "plotd/clients/readers/kit/omissions.hpp"
#include "plotd/protocol/budget.hpp"
#include "plotd/protocol/geometry/points.hpp"

namespace plotd::gcode_reader {

// All that could be lowering a pen. `axis` is A, B or C, and `reverse` is M4 in place of M3.
// `macro` is 1 after a word such as PEN_DOWN, `extrusion` while E rises, and `feed` for G1 to G3
// and for a G0 that extrudes.
enum class Signal {
    z,
    spindle,
    servo,
    tone,
    fan,
    coolant,
    pin,
    axis,
    reverse,
    macro,
    extrusion,
    feed
};

// One for each signal: 0 when it is off, and NaN until the file has set it.
class Levels {
public:
    Levels() { values_.fill(std::numeric_limits<float>::quiet_NaN()); }

    float operator[](Signal signal) const { return values_.at(static_cast<std::size_t>(signal)); }
    float& operator[](Signal signal) { return values_.at(static_cast<std::size_t>(signal)); }

private:
    std::array<float, 12> values_{};
};

// The direction in which `point` lies, anticlockwise from the x axis.
inline double degrees_from(PagePoint centre, PagePoint point) {
    return std::atan2(point.y - centre.y, point.x - centre.x) * 180 / std::numbers::pi;
}

// In millimetres, with y up. A move that goes nowhere only changes the tool's state.
struct ToolMove {
    PagePoint to;
    PagePoint centre;  // of an arc
    double sweep = 0;  // degrees anticlockwise; 0 for a line
    Levels levels;
    std::uint32_t pen = 1;
    bool goes = false;
    bool is_placed = false;  // the file has given an X or a Y by now

    bool is_rapid() const { return levels[Signal::feed] == 0; }
};

// A hint that a level means up or down: a comment such as "pen down", or a laser's power.
struct Remark {
    Signal signal;
    float level;
    bool is_down;
};

struct Program {
    std::vector<ToolMove> moves;
    std::vector<Remark> remarks;
    std::size_t open_line = 0;  // the file's last line, if it is a move and has no line end
    // How often something that might lift a pen comes between two moves that are no rapids.
    std::size_t breaks = 0;
};

// Throws Error, as "NAME:LINE: cause".
Program read_program(std::string_view text, const std::string& name, Omissions& omissions,
                     const Budget& budget);

}  // namespace plotd::gcode_reader
