#include "plotd/daemon/pipeline/pen_rack.hpp"

#include <fmt/format.h>

#include "plotd/protocol/limits.hpp"

namespace plotd {
namespace {

// Pens that were given no colour can still be told apart in a recording.
constexpr std::array<std::uint32_t, 8> default_colours{0x000000, 0xd62020, 0x1a8a30, 0x1f4fd0,
                                                       0xe07b00, 0x8a2bb8, 0x00949e, 0x7a4a21};

void check_pen(const SelectPen& command) {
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
    if (command.passes && (*command.passes < 1 || *command.passes > max_passes)) {
        throw Error(fmt::format("a pen makes 1 to {} passes, not {}", max_passes, *command.passes));
    }
    if (const auto& [height, speed] = command.axidraw;
        (height && (*height < 0 || *height > 100)) || (speed && (*speed < 1 || *speed > 110))) {
        throw Error("an AxiDraw's height is from 0 to 100 per cent, and its speed from 1 to 110");
    }
    if (command.wait < 0 || command.wait > max_wait_seconds) {
        throw Error(
            fmt::format("a wait is from 0 to {} seconds, not {}", max_wait_seconds, command.wait));
    }
}

// In order of precedence: the job's value for this pen, the drawing's own, and the job's value for
// all pens.
std::optional<double> chosen(const PenValues& values, std::uint32_t pen,
                             std::optional<double> own) {
    if (values.contains(pen)) {
        return values.at(pen);
    }
    return !own && values.contains(0) ? values.at(0) : own;
}

// The strokes keep their own speed, height and passes.
Pen drawn_with(Pen pen, const Pen& stand_in) {
    pen.number = stand_in.number;
    pen.colour = stand_in.colour;
    pen.label = stand_in.label;
    return pen;
}

}  // namespace

Pen PenRack::select(const SelectPen& command) {
    check_pen(command);
    const Colour colour{default_colours[(command.number - 1) % default_colours.size()]};
    const Pen fresh{.number = command.number, .colour = colour};
    Pen& pen = pens_.try_emplace(command.number, fresh).first->second;
    if (command.resets) {
        pen.speed = pen.height = std::nullopt;
        pen.passes = 1;
        pen.axidraw = {};
    }
    pen.colour = command.colour.value_or(pen.colour);
    if (command.width) {
        own_widths_[pen.number] = *command.width;
    }
    pen.label = command.label ? parse_label(*command.label) : pen.label;
    pen.speed = command.speed ? command.speed : pen.speed;
    pen.intensity = command.intensity.value_or(pen.intensity);
    pen.height = command.height ? command.height : pen.height;
    pen.passes = command.passes.value_or(pen.passes);
    pen.axidraw = {command.axidraw.height ? command.axidraw.height : pen.axidraw.height,
                   command.axidraw.speed ? command.axidraw.speed : pen.axidraw.speed};

    present_ = {.number = command.number, .is_hidden = command.is_hidden};
    const std::optional<double> own_width =
        painted_width_ ? painted_width_ : value_for(own_widths_, pen.number);
    Pen shown = pen;
    shown.look = look_;
    shown.colour = painted_colour_.value_or(pen.colour);
    shown.width = options_.width_of_pen(pen.number, own_width);
    if (plan_.shows_all) {
        return shown;
    }
    const auto stand_in = plan_.stand_ins.find(pen.number);
    Pen drawing = with_job_options(
        stand_in == plan_.stand_ins.end() ? shown : drawn_with(shown, stand_in->second), own_width);
    const bool is_chosen =
        options_.only_pens.empty() || options_.only_pens.contains(drawing.number);
    is_wanted_ = is_chosen && !command.is_hidden;
    if (is_wanted_) {
        stops_.pauses += command.pauses ? 1 : 0;
        stops_.seconds += command.wait;
    }
    drawing.stops = stops_;
    return drawing;
}

SelectPen PenRack::paint_with(std::optional<Colour> colour, std::optional<double> width,
                              std::optional<Colour> look) {
    look_ = look;
    painted_colour_ = colour;
    painted_width_ = width;
    return present_;
}

Pen PenRack::with_job_options(Pen pen, std::optional<double> own_width) const {
    pen.speed = chosen(options_.pen_speeds, pen.number, pen.speed);
    pen.speed = pen.speed ? pen.speed : options_.speed;
    pen.height = chosen(options_.pen_heights, pen.number, pen.height);
    pen.width = options_.width_of_pen(pen.number, own_width);
    pen.colour = value_for(options_.ink.pen_colours, pen.number).value_or(pen.colour);
    const std::optional<double> own =
        pen.passes > 1 ? std::optional<double>(pen.passes) : std::nullopt;
    pen.passes =
        static_cast<std::uint32_t>(chosen(options_.pen_passes, pen.number, own).value_or(1));
    pen.axidraw = {options_.pen_heights.contains(pen.number) ? std::nullopt : pen.axidraw.height,
                   options_.pen_speeds.contains(pen.number) ? std::nullopt : pen.axidraw.speed};
    return pen;
}

}  // namespace plotd
