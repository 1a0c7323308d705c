#include "plotd/drivers/gcode/grbl_replies.hpp"

#include <fmt/format.h>

#include <array>

#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/base/units.hpp"

namespace plotd::gcode {
namespace {

constexpr auto meanings = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"error:1", "a letter was expected"},
    {"error:2", "a number was malformed"},
    {"error:3", "it does not know that $ command"},
    {"error:5", "homing is not enabled"},
    {"error:7", "its stored settings were unreadable, and have been reset"},
    {"error:8", "it is not idle"},
    {"error:9", "it is locked by an alarm"},
    {"error:11", "the line was too long"},
    {"error:20", "it does not support that command"},
    {"error:22", "no feed rate has been set"},
    {"error:25", "a word was repeated"},
    {"error:33", "the target was invalid"},
    {"error:46", "it must be homed first"},
    {"ALARM:1", "a limit switch was hit"},
    {"ALARM:2", "a move would have passed its soft limits"},
    {"ALARM:3", "it was reset while moving"},
    {"ALARM:4", "probing failed"},
    {"ALARM:5", "probing failed"},
    {"ALARM:6", "homing was cut short by a reset"},
    {"ALARM:7", "homing was cut short by the door"},
    {"ALARM:8", "homing could not pull off the switch"},
    {"ALARM:9", "homing found no switch"},
    {"ALARM:11", "it must be homed first"},
});

// A garbled number is no reason to stop a plot, and an absurd one must not get into arithmetic.
std::optional<double> sane_number(std::string_view text) {
    try {
        const double number = parse_number(trim(text));
        return std::abs(number) < 1e7 ? std::optional(number) : std::nullopt;
    } catch (const Error&) {
        return std::nullopt;
    }
}

std::optional<Vector3> read_axes(std::string_view text) {
    const std::vector<std::string_view> parts = split(text, ',');
    const auto axis = [&](std::size_t i) { return sane_number(i < parts.size() ? parts[i] : "0"); };
    if (parts.size() < 2 || !axis(0) || !axis(1) || !axis(2)) {
        return std::nullopt;
    }
    return Vector3{*axis(0), *axis(1), *axis(2)};
}

// Grbl 0.9 separates both its fields and the numbers within them by commas. This puts | between the
// fields, as Grbl 1.1 does.
std::string with_bars(std::string_view report) {
    std::string text(report);
    for (std::size_t i = 1; i < text.size(); ++i) {
        if (text[i - 1] == ',' && text[i] >= 'A' && text[i] <= 'Z') {
            text[i - 1] = '|';
        }
    }
    return text;
}

}  // namespace

bool is_grbl_banner(std::string_view line) {
    return line.starts_with("Grbl ") || line.starts_with("GrblHAL ");
}

bool is_sign_of_booting(std::string_view line) {
    return line.starts_with("[MSG:INFO:") || line.starts_with("rst:0x");
}

std::optional<std::string> grbl_complaint(std::string_view line) {
    if (!line.starts_with("error:") && !line.starts_with("ALARM:")) {
        return std::nullopt;
    }
    for (const auto& [code, meaning] : meanings) {
        if (code == line) {
            return fmt::format("{} ({})", meaning, code);
        }
    }
    return "it reports " + quote(line);
}

bool GrblStatus::read(std::string_view line) {
    if (!line.starts_with('<') || !line.ends_with('>')) {
        return false;
    }
    const std::string report = with_bars(line.substr(1, line.size() - 2));
    const std::vector<std::string_view> fields = split(report, '|');
    std::optional<Vector3> machine;
    std::optional<Vector3> work;
    for (const std::string_view field : fields) {
        const std::optional<Vector3> axes = read_axes(field.substr(field.find(':') + 1));
        if (axes && field.starts_with("MPos:")) {
            machine = axes;
        } else if (axes && field.starts_with("WPos:")) {
            work = axes;
        } else if (axes && field.starts_with("WCO:")) {
            offset = axes;
        } else if (axes && field.starts_with("Bf:") && axes->x >= 2) {
            free_blocks = static_cast<std::size_t>(axes->x);
        }
    }
    const std::optional<Vector3> position = machine ? machine : work;
    if (!position) {
        return false;
    }
    if (machine && work) {
        offset = *machine - *work;
    }
    has_changed_ = *position != position_ || fields.front() != state;
    position_ = *position;
    is_work_position_ = !machine;
    state = fields.front();
    return true;
}

// Grbl 0.9 says `Hold` both while it brakes and when it stands. Only its position tells which.
bool GrblStatus::is_moving() const {
    return state.starts_with("Run") || state == "Jog" || state == "Hold:1" || state == "Door:2" ||
           ((state == "Hold" || state == "Door") && has_changed_);
}

Vector3 GrblStatus::work_position() const {
    return is_work_position_ ? position_ : position_ - offset.value_or(Vector3{});
}

void GrblSettings::read(std::string_view line) {
    if (line.starts_with("[OPT:")) {
        const std::vector<std::string_view> parts = split(line.substr(0, line.find(']')), ',');
        const auto count = [&](std::size_t i, double least) -> std::optional<std::size_t> {
            const std::optional<double> number =
                i < parts.size() ? sane_number(parts[i]) : std::nullopt;
            return number >= least ? std::optional(static_cast<std::size_t>(*number))
                                   : std::nullopt;
        };
        planner_blocks = count(1, 2);
        receive_bytes = count(2, 80);
    } else if ((line.starts_with("[VER:") || line.starts_with("[0.9")) && line.ends_with(']')) {
        // [VER:1.1h.20190825:NAME], and in Grbl 0.9 the same without `VER:`.
        const std::size_t colon = line.find(':', std::string_view("[VER:").size());
        name = colon == line.npos ? "" : line.substr(colon + 1, line.size() - colon - 2);
    } else if (line == "[FIRMWARE:grblHAL]") {
        is_grblhal = true;
    } else if (const std::size_t equals = line.find('=');
               line.starts_with('$') && equals != line.npos) {
        const std::optional<double> number = sane_number(line.substr(1, equals - 1));
        const std::optional<double> value =
            sane_number(split(line.substr(equals + 1), ' ').front());
        if (number && value) {
            values[static_cast<int>(*number)] = *value;
        }
    }
}

Nameplate GrblSettings::nameplate() const {
    // The directions of the motors and of homing, steps a mm, and travel.
    constexpr std::array identifying_settings{3, 23, 100, 101, 102, 130, 131, 132};
    Nameplate plate{name.value_or(""), name.has_value(), {{"firmware", "grbl"}}};
    for (const int number : identifying_settings) {
        if (values.contains(number)) {
            plate.settings[std::to_string(number)] = fmt::format("{}", values.at(number));
        }
    }
    return plate;
}

bool GrblSettings::has_bit(int number, std::size_t bit) const {
    return (static_cast<unsigned>(positive(number, 0)) >> bit & 1U) != 0;
}

double GrblSettings::positive(int number, double otherwise) const {
    return values.contains(number) && values.at(number) >= 1e-4 ? values.at(number) : otherwise;
}

Vector3 GrblSettings::axes(int first, Vector3 otherwise) const {
    return {positive(first, otherwise.x), positive(first + 1, otherwise.y),
            positive(first + 2, otherwise.z)};
}

}  // namespace plotd::gcode
