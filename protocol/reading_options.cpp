#include "plotd/protocol/reading_options.hpp"

#include "plotd/protocol/ink_options.hpp"

namespace plotd {

// The formats and their abilities are in clients/readers/formats.cpp.
const OptionTable& all_reading_options() {
    using enum OptionType;
    // clang-format off
    static const OptionTable table = options_of_readers_and_jobs() + OptionTable{
        {.name = "layer", .type = text, .unit = "LAYER",
         .help = "Only this layer or SVG group, by name or number; may be repeated.",
         .needs = "layers", .is_local = true, .repeats = true},
        {.name = "sheet", .type = whole, .unit = "N", .range = {1, 1'000'000}, .by_default = "1",
         .help = "Which page, of a file that has several.", .needs = "sheets"},
        {.name = "by-colour", .type = flag, .by_default = "off",
         .help = "A pen for each colour, even where there are layers.", .needs = "colours"},
        {.name = "dpi", .type = number, .unit = "N", .range = {0.01, 1e6},
         .if_unset = "that of the program that saved the file, or 96",
         .help = "An SVG file's pixels to an inch.", .needs = "SVG"},
        {.name = "font", .type = text, .unit = "FONT",
         .help = "For text: the file of a single-line SVG font, or outline.", .needs = "SVG",
         .is_local = true},
        {.name = "pen-down", .type = text, .unit = "RULE", .if_unset = "worked out from the file",
         .help = "When a G-code file draws, such as z<=0, spindle or servo=25.", .needs = "G-code"},
        {.name = "z-down", .type = length, .unit = "mm",
         .help = "The pen is down at this height and below.", .needs = "G-code", .is_local = true},
        {.name = "style", .type = choice, .choices = "wireframe|outline|shaded|hatched",
         .by_default = "wireframe",
         .help = "What is drawn of a model.", .needs = "view"},
        {.name = "azimuth", .type = number, .unit = "degrees", .range = {-180, 180},
         .if_unset = "36",
         .help = "How far to the right of its front a model is seen from.", .needs = "view"},
        {.name = "elevation", .type = number, .unit = "degrees", .range = {-89, 89},
         .if_unset = "25",
         .help = "How far above its level a model is seen from.", .needs = "view"},
        {.name = "eye", .type = text, .unit = "X,Y,Z", .if_unset = "by azimuth and elevation",
         .help = "Where to look from.", .needs = "view"},
        {.name = "at", .type = text, .unit = "X,Y,Z", .if_unset = "the centre",
         .help = "Where to look.", .needs = "view"},
        {.name = "up", .type = text, .unit = "X,Y,Z", .if_unset = "0,1,0",
         .help = "Which way is up in the model.", .needs = "view"},
        {.name = "fov", .type = number, .unit = "degrees", .range = {0.001, 179},
         .if_unset = "what frames the model",
         .help = "The angle of view, from the page's top to its bottom.", .needs = "view"},
        {.name = "ortho", .type = flag, .by_default = "off",
         .help = "Without perspective.", .needs = "view"},
        {.name = "crease", .type = number, .unit = "degrees", .by_default = "40",
         .help = "An outline has the edges that are sharper than this.", .needs = "view"},
        {.name = "light", .type = text, .unit = "X,Y,Z",
         .help = "Where the light is: to the right, up and towards the viewer.", .needs = "view"},
        {.name = "cull", .type = flag, .by_default = "off",
         .help = "Leave out the faces that are turned away.", .needs = "view"},
        {.name = "spin", .type = flag, .by_default = "off",
         .help = "Animate one turn, of six seconds.", .is_local = true},
        {.name = "turns", .type = number, .unit = "N", .range = {0.01, 1e9},
         .help = "Animate this many turns.", .is_local = true},
    };
    // clang-format on
    return table;
}

const OptionTable& reading_options() {
    static const OptionTable table = [] {
        OptionTable offered = all_reading_options();
        std::erase_if(offered, [](const OptionSpec& spec) { return spec.is_local; });
        return offered;
    }();
    return table;
}

}  // namespace plotd
