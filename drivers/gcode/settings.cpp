#include "plotd/drivers/gcode/settings.hpp"

#include "plotd/drivers/decimal.hpp"
#include "plotd/protocol/strings.hpp"
#include "plotd/protocol/units.hpp"

namespace plotd::gcode {
namespace {

// Grbl acts on ? ! ~ and on bytes above 127 wherever they stand, $ can write its EEPROM, and * is
// Marlin's checksum.
std::vector<std::string> parse_commands(std::string_view text) {
    constexpr std::size_t longest_line = 70;
    std::string lines(text);
    std::ranges::replace(lines, '\n', '|');
    std::vector<std::string> commands;
    for (const std::string_view part : split(lines, '|')) {
        const std::string_view line = trim(part);
        const bool is_plain = std::ranges::all_of(line, [](char c) {
            return c >= ' ' && c < '~' && std::string_view("?!$*%;(").find(c) == std::string::npos;
        });
        if (!is_plain || line.size() > longest_line) {
            throw Error(quote(line) + " is not a line of plain G-code of at most 70 characters");
        }
        if (!line.empty()) {
            commands.emplace_back(line);
        }
    }
    return commands;
}

std::vector<std::string> read_commands(OptionReader& options, std::string_view key) {
    const auto commands = options.get(key, parse_commands);
    if (!commands || commands->empty()) {
        throw OptionError(key, "pen=custom needs the G-code for both `up` and `down`");
    }
    return *commands;
}

void read_pen_lift(OptionReader& options, Settings& settings) {
    settings.lift = options.choice<PenLift>(
        "pen", {{"z", PenLift::z}, {"servo", PenLift::servo}, {"custom", PenLift::custom}});
    switch (settings.lift) {
    case PenLift::z:
        settings.up = options.length("up", -1000, 1000).value_or(5);
        settings.down = options.length("down", -1000, 1000).value_or(0);
        settings.z_feed = options.number("z-feed", 1, 1e6).value_or(settings.z_feed);
        break;
    case PenLift::servo:
        settings.up = options.number("up", 0, 100'000).value_or(90);
        settings.down = options.number("down", 0, 100'000).value_or(30);
        settings.servo = static_cast<int>(options.number("servo", 0, 15).value_or(0));
        settings.dwell = 0.15;
        break;
    case PenLift::custom:
        settings.up_commands = read_commands(options, "up");
        settings.down_commands = read_commands(options, "down");
        break;
    }
    if (settings.up == settings.down) {
        throw OptionError("up", "must differ from `down`");
    }
    settings.dwell = options.number("dwell", 0, 10).value_or(settings.dwell);
}

}  // namespace

Settings Settings::read(OptionReader& options) {
    Settings settings;
    settings.firmware = options.choice<Firmware>("firmware", {{"grbl", Firmware::grbl},
                                                              {"fluidnc", Firmware::fluidnc},
                                                              {"grblhal", Firmware::grblhal},
                                                              {"marlin", Firmware::marlin}});
    read_pen_lift(options, settings);
    settings.feed = options.number("feed", 1, 1e6).value_or(settings.feed);
    settings.travel_feed = options.number("travel-feed", 1, 1e6).value_or(settings.travel_feed);
    settings.pause_for_pens = options.choice<bool>("pen-change", {{"pause", true}, {"off", false}});
    settings.bed = options.get("size", parse_size);
    settings.origin = options.choice<BedPoint>("origin", {{"bottom-left", {0, 0}},
                                                          {"bottom-right", {1, 0}},
                                                          {"top-left", {0, 1}},
                                                          {"top-right", {1, 1}},
                                                          {"centre", {0.5, 0.5}},
                                                          {"center", {0.5, 0.5}}});
    settings.axes = {options.choice<double>("x-axis", {{"right", 1}, {"left", -1}}),
                     options.choice<double>("y-axis", {{"up", 1}, {"down", -1}})};
    settings.may_turn = options.flag("turn").value_or(true);
    return settings;
}

Sheet::Sheet(const Settings& settings, Size bed, Size page)
    : bed_(bed),
      origin_{settings.origin.x * bed.width, settings.origin.y * bed.height},
      axes_(settings.axes),
      placement_(
          page, bed,
          settings.origin.y == 1 ? Placement::Corner::top_left : Placement::Corner::bottom_left,
          settings.may_turn) {}

MachinePoint Sheet::to_units(PagePoint point) const {
    const BedPoint on_bed = placement_.to_bed(point);
    return {nearest_whole((std::clamp(on_bed.x, 0.0, bed_.width) - origin_.x) * axes_.x * 1000),
            nearest_whole((std::clamp(on_bed.y, 0.0, bed_.height) - origin_.y) * axes_.y * 1000)};
}

}  // namespace plotd::gcode
