#include "plotd/drivers/kit/motion/desk.hpp"

#include <fmt/format.h>

#include <utility>

#include "plotd/protocol/base/decimal.hpp"
#include "plotd/protocol/job_options.hpp"
#include "plotd/protocol/pen_values.hpp"

namespace plotd {
namespace {

constexpr std::string_view usual_pen_width = "0.3";

PenValues read_pen_widths(TableReader& options) {
    PenValues widths = options.parse("pen-width", parse_pen_widths).value();
    widths.merge(parse_pen_widths(usual_pen_width));
    return widths;
}

}  // namespace

OptionTable Desk::options() {
    using enum OptionType;
    // clang-format off
    return {
        {.name = "offset", .type = text, .unit = "X,Y", .by_default = "0,0",
         .help = "How far the paper lies from its usual corner of the bed, in mm."},
        {.name = "park", .type = text, .unit = "X,Y", .if_unset = "it stays where it is",
         .help = "Where the carriage waits for a pen or a refill, in mm from the same corner.",
         .is_live = true},
        {.name = "blade-offset", .type = length, .unit = "mm", .range = {0, 5}, .by_default = "0",
         .help = "How far a drag knife's tip trails its holder, unless the firmware allows for it."},
        {.name = "overcut", .type = length, .unit = "mm", .range = {0, 20}, .by_default = "0",
         .help = "How far a closed shape is cut on past its start."},
        {.name = "ask-paper", .type = flag, .by_default = "on",
         .help = "Stop for fresh paper before a job, if the sheet on the bed has ink.",
         .is_live = true},
        {.name = "pen-width", .type = text, .unit = "PEN:MM,…", .by_default = usual_pen_width,
         .help = "How wide the real pens draw, such as 0.5 for all pens, or 2:0.8,0.5.",
         .is_live = true},
    };
    // clang-format on
}

Desk Desk::read(TableReader& options) {
    return {options.parse("offset", parse_offset).value(),
            options.parse("park", parse_offset),
            {options.get<double>("blade-offset"), options.get<double>("overcut")},
            options.get<bool>("ask-paper"),
            read_pen_widths(options)};
}

void PenHeights::check() const {
    constexpr double rounding = 0.0005;
    for (const double height : {up, down}) {
        if (height < lowest - rounding || height > highest + rounding) {
            throw BadPenHeight(fmt::format("a pen height of {} is beyond the machine's {} to {}",
                                           decimal(height), decimal(lowest), decimal(highest)));
        }
    }
}

void PenHeights::check_pen(double height) const {
    PenHeights{height, height, lowest, highest}.check();
    if ((height - up) * (down - up) <= 0) {
        throw BadPenHeight(
            fmt::format("a pen height of {} would not lower the pen, which is up at {}",
                        decimal(height), decimal(up)));
    }
}

Pen tuned(Pen pen, bool is_axidraw) {
    constexpr double full_speed = 200;  // mm/s
    if (is_axidraw) {
        const AxidrawTuning tuning = std::exchange(pen.axidraw, {});
        pen.height = tuning.height ? tuning.height : pen.height;
        pen.speed = tuning.speed ? *tuning.speed / 100 * full_speed : pen.speed;
    }
    return pen;
}

}  // namespace plotd
