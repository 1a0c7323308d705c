#include "plotd/protocol/ink_options.hpp"

#include <fmt/format.h>

#include "plotd/protocol/base/units.hpp"
#include "plotd/protocol/geometry/notation.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd {
namespace {

constexpr std::string_view fill_styles = "outline|hatch|solid|concentric|spiral|none";

FillStyle parse_fill_style(std::string_view text) {
    const std::vector<std::string_view> names = split(fill_styles, '|');
    const auto found = std::ranges::find(names, lowercase(text));
    if (found == names.end()) {
        throw Error(quote(text) + " is not one of " + join(names));
    }
    return static_cast<FillStyle>(found - names.begin());
}

}  // namespace

OptionTable options_of_readers_and_jobs() {
    using enum OptionType;
    // clang-format off
    return {
        {.name = "fill", .type = choice, .choices = fill_styles,
         .if_unset = "as suits the drawing and the device",
         .help = "How filled shapes are drawn.", .needs = "fills"},
        {.name = "stroke", .type = choice, .choices = "centre|width",
         .if_unset = "width with solid, concentric or spiral fills and on a cutter",
         .help = "Draw a wide stroke once along its centre, or at its real width.",
         .needs = "fills"},
        {.name = "paper-colour", .type = text, .unit = "#RRGGBB",
         .if_unset = "white, or the file's background if that is not inked",
         .help = "The colour of the paper, from which tones are measured."},
    };
    // clang-format on
}

OptionTable InkOptions::table() {
    using enum OptionType;
    // clang-format off
    return options_of_readers_and_jobs() + OptionTable{
        {.name = "pen-fill", .type = text, .unit = "PEN:STYLE,…", .flag = "--pen-fill",
         .help = "How these pens draw their fills, whatever `fill` says."},
        {.name = "pen-angle", .type = text, .unit = "PEN:DEGREES,…", .flag = "--pen-angle",
         .help = "The direction of these pens' hatch lines."},
        {.name = "pen-colour", .type = text, .unit = "PEN:#RRGGBB,…", .if_unset = "the drawing's",
         .flag = "--pen-colour",
         .help = "The colour of the real pens. A paler shape is drawn in a tone of it."},
        {.name = "weld", .type = flag, .if_unset = "on, unless occlude=off is given",
         .help = "On a cutter, cut round what is seen of each colour."},
        {.name = "hatch", .type = flag, .by_default = "off",
         .help = "Hatch fills even on a device that can paint them."},
        {.name = "hatch-angle", .type = number, .unit = "degrees", .if_unset = "45",
         .help = "The direction of the hatch lines."},
        {.name = "hatch-spacing", .type = length, .unit = "mm", .range = {min_hatch_spacing},
         .if_unset = "by the fill's darkness",
         .help = "The distance between hatch lines, or between rings."},
        {.name = "hatch-cross", .type = flag, .by_default = "off",
         .help = "Hatch at a right angle too."},
        {.name = "hatch-zigzag", .type = flag, .by_default = "on",
         .help = "Join neighbouring hatch lines along the outline."},
        {.name = "hatch-inset", .type = flag, .by_default = "on",
         .help = "Keep hatching half a pen inside its shape, and give dense hatching an edge."},
        {.name = "hatch-tone", .type = choice, .choices = "pen|grey", .by_default = "pen",
         .help = "Space hatching by how near the colour is to the pen's, or by its grey alone."},
    };
    // clang-format on
}

InkOptions InkOptions::read(TableReader& options) {
    InkOptions ink;
    if (options.find<std::string>("fill")) {
        ink.fill = options.choice<FillStyle>("fill");
    }
    if (options.find<std::string>("stroke")) {
        ink.has_stroke_width = options.is("stroke", "width");
    }
    ink.paper = options.parse("paper-colour", parse_ink_colour);
    ink.pen_fills =
        options.parse("pen-fill", parse_per_pen<parse_fill_style>).value_or(ink.pen_fills);
    ink.pen_angles = options.parse("pen-angle", parse_per_pen<parse_number>).value_or(PenValues{});
    ink.pen_colours =
        options.parse("pen-colour", parse_per_pen<parse_ink_colour>).value_or(ink.pen_colours);
    ink.may_weld = options.find<bool>("weld").value_or(!options.is_given("occlude") ||
                                                       options.get<bool>("occlude"));
    ink.hatching = {options.find<double>("hatch-angle"), options.find<double>("hatch-spacing"),
                    options.find<bool>("hatch-cross"), options.find<bool>("hatch-zigzag"),
                    options.find<bool>("hatch-inset")};
    ink.hatches = options.get<bool>("hatch");
    ink.hatches_as_seen = ink.fill == FillStyle::hatch && options.get<bool>("occlude") &&
                          ink.hatching.inset.value_or(true);
    ink.tones_by_pen = options.is("hatch-tone", "pen");
    return ink;
}

Hatching read_hatching(OptionReader& options, const std::string& prefix) {
    return {options.get(prefix + "angle", parse_number),
            options.get(prefix + "spacing",
                        [](std::string_view text) { return checked_spacing(parse_length(text)); }),
            options.flag(prefix + "cross"), options.flag(prefix + "zigzag"),
            options.flag(prefix + "inset")};
}

double checked_spacing(double spacing) {
    if (spacing < min_hatch_spacing) {
        throw Error(fmt::format("a spacing of {} mm is below the limit of {} mm", spacing,
                                min_hatch_spacing));
    }
    return spacing;
}

// A shell takes an unquoted # for the start of a comment.
Colour parse_ink_colour(std::string_view text) {
    const std::string word = lowercase(text);
    if (word == "black" || word == "white") {
        return word == "white" ? white : Colour{};
    }
    const bool is_bare = word.find_first_not_of("0123456789abcdef") == word.npos;
    return parse_colour(is_bare ? '#' + word : word);
}

}  // namespace plotd
