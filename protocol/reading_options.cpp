#include "plotd/protocol/reading_options.hpp"

namespace plotd {

const OptionTable& reading_options() {
    using enum OptionType;
    // clang-format off
    static const OptionTable table{
        {.name = "fill", .type = choice, .choices = "outline|hatch|solid|none",
         .if_unset = "as suits the file",
         .help = "How filled shapes are drawn."},
        {.name = "sheet", .type = whole, .unit = "N", .range = {1, 1'000'000}, .by_default = "1",
         .help = "Which page, of a file that has several."},
        {.name = "by-colour", .type = flag, .by_default = "off",
         .help = "A pen for each colour, even where there are layers."},
        {.name = "dpi", .type = number, .unit = "N", .range = {0.01, 1e6},
         .if_unset = "that of the program that saved the file, or 96",
         .help = "An SVG file's pixels to an inch."},
        {.name = "pen-down", .type = text, .unit = "RULE", .if_unset = "worked out from the file",
         .help = "When a G-code file draws, such as z<=0, spindle or servo=25."},
        {.name = "style", .type = choice, .choices = "wireframe|outline|shaded|hatched",
         .by_default = "wireframe",
         .help = "What is drawn of a model."},
        {.name = "azimuth", .type = number, .unit = "degrees", .range = {-180, 180},
         .if_unset = "36",
         .help = "How far to the right of its front a model is seen from."},
        {.name = "elevation", .type = number, .unit = "degrees", .range = {-89, 89},
         .if_unset = "25",
         .help = "How far above its level a model is seen from."},
        {.name = "eye", .type = text, .unit = "X,Y,Z", .if_unset = "by azimuth and elevation",
         .help = "Where to look from."},
        {.name = "at", .type = text, .unit = "X,Y,Z", .if_unset = "the centre",
         .help = "Where to look."},
        {.name = "up", .type = text, .unit = "X,Y,Z", .if_unset = "0,1,0",
         .help = "Which way is up in the model."},
        {.name = "fov", .type = number, .unit = "degrees", .range = {0.001, 179},
         .if_unset = "what frames the model",
         .help = "The angle of view, from the page's top to its bottom."},
        {.name = "ortho", .type = flag, .by_default = "off",
         .help = "Without perspective."},
        {.name = "crease", .type = number, .unit = "degrees", .by_default = "40",
         .help = "An outline has the edges that are sharper than this."},
        {.name = "light", .type = text, .unit = "X,Y,Z",
         .help = "Where the light is: to the right, up and towards the viewer."},
        {.name = "cull", .type = flag, .by_default = "off",
         .help = "Leave out the faces that are turned away."},
    };
    // clang-format on
    return table;
}

}  // namespace plotd
