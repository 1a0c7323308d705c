#include "plotd/clients/plotctl/file_flags.hpp"

#include "plotd/clients/plotctl/flag_values.hpp"
#include "plotd/clients/readers/gcode/pen_rule.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/geometry/notation.hpp"
#include "plotd/protocol/reading_options.hpp"

namespace plotd::cli {
namespace {

FillMode parse_fill_mode(std::string_view text) {
    OptionReader reader({{"fill", std::string(text)}});
    return reader.choice<FillMode>("fill", {{"outline", FillMode::outline},
                                            {"hatch", FillMode::hatch},
                                            {"solid", FillMode::paint},
                                            {"none", FillMode::none}});
}

const OptionSpec& reading_spec(std::string_view name) {
    return *std::ranges::find(reading_options(), name, &OptionSpec::name);
}

std::string help_of(const OptionSpec& spec) {
    const std::string usual = std::string(spec.by_default).append(spec.if_unset);
    return std::string(spec.help) + (usual.empty() ? "" : " Default: " + usual + '.');
}

// The flag's help and its range come from reading_options().
template <class Value, class Parse>
void add_reading(CLI::App& app, std::string_view name, Value& value, Parse parse) {
    const OptionSpec& spec = reading_spec(name);
    const auto checked = [&spec, parse](const std::string& text) {
        if (spec.type == OptionType::number || spec.type == OptionType::whole) {
            spec.check_range(parse_number(text));
        }
        return parse(text);
    };
    add_parsed(app, "--" + std::string(name), value, checked, help_of(spec).c_str())
        ->type_name(value_name(spec));
}

void add_reading(CLI::App& app, std::string_view name, bool& value) {
    app.add_flag("--" + std::string(name), value, std::string(reading_spec(name).help));
}

}  // namespace

void add_reading_options(CLI::App& parent, ReadOptions& reading) {
    CLI::App& app = *parent.add_option_group("For drawings");
    add_reading(app, "fill", reading.fills, parse_fill_mode);
    app.add_option("--layer", reading.layers,
                   "Only this layer or SVG group, by name or number; may be repeated")
        ->allow_extra_args(false)
        ->type_name("LAYER");
    add_reading(app, "by-colour", reading.takes_pens_by_colour);
    add_reading(app, "sheet", reading.sheet, parse_whole_number);
    add_reading(app, "dpi", reading.dpi, parse_number);
    app.add_option("--font", reading.font,
                   "For an SVG file's text: a single-line SVG font's file, or outline")
        ->type_name("FONT");
    const auto checked_rule = [](const std::string& text) {
        gcode_reader::PenRule::parse(text);
        return text;
    };
    add_reading(app, "pen-down", reading.pen_down, checked_rule);
    add_length(app, "--z-down", reading.z_down,
               "In G-code, the pen is down at this height and below");
}

void add_model_options(CLI::App& parent, ModelView& view) {
    CLI::App& app = *parent.add_option_group("For .obj and .stl");
    add_reading(app, "style", view.look.style, parse_mesh_style);
    add_reading(app, "azimuth", view.azimuth, parse_number);
    add_reading(app, "elevation", view.elevation, parse_number);
    add_reading(app, "eye", view.eye, parse_vector);
    add_reading(app, "at", view.at, parse_vector);
    add_reading(app, "up", view.up, parse_vector);
    add_reading(app, "fov", view.fov, parse_number);
    add_reading(app, "ortho", view.is_orthographic);
    add_reading(app, "crease", view.look.crease, parse_number);
    add_reading(app, "light", view.look.light, parse_vector);
    add_reading(app, "cull", view.look.culls);
    add_spin_options(parent, view);
}

void add_spin_options(CLI::App& app, ModelView& view) {
    app.add_flag_callback(
        "--spin", [&view] { view.turns = view.turns > 0 ? view.turns : 1; },
        "Animate one turn, of six seconds");
    add_parsed(app, "--turns", view.turns, parse_number, "Animate so many")
        ->type_name("N")
        ->check(CLI::Range(0.01, 1e9).description(""));
}

}  // namespace plotd::cli
