#include "plotd/daemon/pipeline/pen_rack.hpp"

#include <fmt/core.h>

#include "plotd/protocol/job_options.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd {
namespace {

// Pens that were given no colour can still be told apart in a recording.
constexpr std::array<std::uint32_t, 8> default_colours{0x000000, 0xd62020, 0x1a8a30, 0x1f4fd0,
                                                       0xe07b00, 0x8a2bb8, 0x00949e, 0x7a4a21};

}  // namespace

const Pen& PenRack::select(const SelectPen& command) {
    if (command.number < 1 || command.number > max_pen_number) {
        throw Error(fmt::format("pens are numbered from 1 to the limit of {}, not {}",
                                max_pen_number, command.number));
    }
    if (command.width && !(*command.width > 0 && *command.width <= max_pen_width)) {
        throw Error(fmt::format("a pen's width is above 0 and at most {} mm, not {}", max_pen_width,
                                *command.width));
    }
    if (command.speed && *command.speed < min_speed) {
        throw Error(
            fmt::format("a pen's speed is at least {} mm/s, not {}", min_speed, *command.speed));
    }
    if (command.intensity && (*command.intensity < 0.01 || *command.intensity > 1)) {
        throw Error(fmt::format("a pen's intensity is from 0.01 to 1, not {}", *command.intensity));
    }
    const Colour colour{default_colours[(command.number - 1) % default_colours.size()]};
    const Pen fresh{.number = command.number, .colour = colour, .speed = speed_};
    Pen& pen = pens_.try_emplace(command.number, fresh).first->second;
    pen.colour = command.colour.value_or(pen.colour);
    pen.width = command.width.value_or(pen.width);
    pen.label = command.label ? parse_label(*command.label) : pen.label;
    pen.speed = command.speed ? command.speed : pen.speed;
    pen.intensity = command.intensity.value_or(pen.intensity);
    return pen;
}

}  // namespace plotd
