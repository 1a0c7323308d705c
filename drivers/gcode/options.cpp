#include "plotd/drivers/gcode/options.hpp"

#include "plotd/drivers/kit/link/port.hpp"

namespace plotd::gcode {

const OptionTable& option_table() {
    using enum OptionType;
    // clang-format off
    static const OptionTable table = OptionTable{
        {.name = "firmware", .type = choice, .choices = "grbl|fluidnc|grblhal|marlin",
         .by_default = "grbl",
         .help = "The firmware on the machine's board."},
        {.name = "size", .type = size, .if_unset = "Grbl's $130 and $131, or for files the page",
         .help = "The size of the bed, which Marlin must be told."},
        {.name = "origin", .type = choice,
         .choices = "bottom-left|bottom-right|top-left|top-right|centre|center",
         .by_default = "bottom-left",
         .help = "Where on the bed X0 Y0 is."},
        {.name = "x-axis", .type = choice, .choices = "right|left", .by_default = "right",
         .help = "Where the machine's X axis points."},
        {.name = "y-axis", .type = choice, .choices = "up|down", .by_default = "up",
         .help = "Whether the machine's Y axis points up (away from you) or down."},
        {.name = "turn", .type = flag, .by_default = "on",
         .help = "Turn a page whose long side lies across the bed's."},
        {.name = "feed", .type = number, .unit = "mm/min", .range = {1, 1e6}, .by_default = "3000",
         .help = "The speed while drawing."},
        {.name = "travel-feed", .type = number, .unit = "mm/min", .range = {1, 1e6},
         .by_default = "6000",
         .help = "Marlin's speed between strokes, as Grbl travels at its own top rate."},
        {.name = "pen", .type = choice, .choices = "z|servo|custom", .by_default = "z",
         .help = "How the pen is lifted."},
        {.name = "up", .type = length, .unit = "mm", .range = {-1000, 1000}, .by_default = "5",
         .when = "pen=z",
         .help = "The Z of the lifted pen."},
        {.name = "down", .type = length, .unit = "mm", .range = {-1000, 1000}, .by_default = "0",
         .when = "pen=z",
         .help = "The Z of the pen while it draws."},
        {.name = "z-feed", .type = number, .unit = "mm/min", .range = {1, 1e6},
         .by_default = "1000", .when = "pen=z",
         .help = "The speed at which the pen is lowered."},
        {.name = "up", .type = number, .range = {0, 100'000}, .by_default = "90",
         .when = "pen=servo",
         .help = "The S of M3, or on Marlin of M280, that lifts the pen."},
        {.name = "down", .type = number, .range = {0, 100'000}, .by_default = "30",
         .when = "pen=servo",
         .help = "The S that lowers the pen."},
        {.name = "servo", .type = number, .range = {0, 15}, .by_default = "0", .when = "pen=servo",
         .help = "Marlin's number for the servo."},
        {.name = "up", .type = text, .unit = "G-code", .when = "pen=custom",
         .help = "The lines that lift the pen, with | between them."},
        {.name = "down", .type = text, .unit = "G-code", .when = "pen=custom",
         .help = "The lines that lower the pen."},
        {.name = "dwell", .type = number, .unit = "s", .range = {0, 10}, .by_default = "0.15",
         .when = "pen=servo",
         .help = "The wait after the servo is told to move."},
        {.name = "dwell", .type = number, .unit = "s", .range = {0, 10}, .by_default = "0",
         .help = "The wait after the pen goes up or down."},
        {.name = "pen-change", .type = choice, .choices = "pause|off", .by_default = "pause",
         .help = "Whether a file stops with M0 for each change of pen."},
        {.name = "acceleration", .type = number, .unit = "mm/s²", .range = {1, 1e6},
         .by_default = "1000", .when = "firmware=marlin",
         .help = "The machine's acceleration, for estimates."},
        {.name = "acceleration", .type = number, .unit = "mm/s²", .range = {1, 1e6},
         .by_default = "500",
         .help = "The acceleration for estimates, until Grbl has reported its own."},
        {.name = "junction-deviation", .type = length, .unit = "mm", .range = {0.0001, 10},
         .by_default = "0.013", .when = "firmware=marlin",
         .help = "The machine's junction deviation, for estimates."},
        {.name = "junction-deviation", .type = length, .unit = "mm", .range = {0.0001, 10},
         .by_default = "0.01",
         .help = "The junction deviation for estimates, until Grbl has reported its own."},
        {.name = "endstops", .type = flag, .by_default = "on", .when = "firmware=marlin",
         .help = "Whether the machine has switches to home on, with G28 X Y."},
        {.name = "boot-wait", .type = number, .unit = "s", .range = {0, 60},
         .if_unset = "2, or 0 over TCP",
         .help = "How long the board may take to boot when its port is opened."},
    } + LinkSettings::options("115200", "10");
    // clang-format on
    return table;
}

}  // namespace plotd::gcode
