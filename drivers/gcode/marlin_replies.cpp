#include "plotd/drivers/gcode/marlin_replies.hpp"

#include <fmt/format.h>

#include <charconv>

#include "plotd/protocol/base/units.hpp"
#include "plotd/protocol/geometry/notation.hpp"

namespace plotd::gcode {
namespace {

// The first number that follows this letter, as in "X10" or "X:10".
std::optional<double> number_after(char letter, std::string_view text) {
    for (std::size_t at = text.find(letter); at != text.npos; at = text.find(letter, at + 1)) {
        std::string_view rest = text.substr(at + 1);
        rest.remove_prefix(rest.starts_with(':') ? 1 : 0);
        double value = 0;
        const std::errc fault =
            std::from_chars(rest.data(), rest.data() + rest.size(), value, std::chars_format::fixed)
                .ec;
        if (fault == std::errc{} && std::abs(value) <= no_travel_limit) {
            return value;
        }
    }
    return std::nullopt;
}

// A plotter may be built without a Z axis.
std::optional<Vector3> axes_in(std::string_view text, double absent_z) {
    const std::optional<double> x = number_after('X', text);
    const std::optional<double> y = number_after('Y', text);
    if (!x || !y) {
        return std::nullopt;
    }
    return Vector3{*x, *y, number_after('Z', text).value_or(absent_z)};
}

// The rest of the first line that holds this word; empty if none does.
std::string_view text_after(std::string_view word, std::span<const std::string> answer) {
    for (const std::string_view line : answer) {
        if (const std::size_t at = line.find(word); at != line.npos) {
            return line.substr(at + word.size());
        }
    }
    return {};
}

}  // namespace

std::optional<Vector3> read_marlin_position(std::span<const std::string> answer) {
    const auto line = std::ranges::find_if(
        answer, [](const std::string& text) { return text.starts_with("X:"); });
    return line == answer.end() ? std::nullopt : axes_in(line->substr(0, line->find("Count")), 0);
}

bool is_prusa_firmware(std::span<const std::string> answer) {
    return text_after("FIRMWARE_NAME:", answer).starts_with("Prusa-Firmware ");
}

Nameplate read_marlin_nameplate(std::span<const std::string> firmware,
                                std::span<const std::string> settings) {
    std::string_view uuid = text_after("UUID:", firmware);
    uuid = uuid.substr(0, uuid.find(' '));
    // Most builds leave Marlin's own example in, and Prusa's has only zeros.
    const bool is_shared =
        uuid.starts_with("cede2a2f") || uuid.find_first_not_of("0-") == uuid.npos;
    Nameplate plate{is_shared ? "" : std::string(uuid), false, {{"firmware", "marlin"}}};
    if (const std::optional<Vector3> steps = axes_in(text_after("M92 ", settings), 0)) {
        plate.settings["steps"] = to_string(*steps);
    }
    constexpr std::size_t longest_type = 40;
    const std::string_view type = text_after("MACHINE_TYPE:", firmware);
    plate.settings["type"] = type.substr(0, std::min(type.find(" EXTRUDER"), longest_type));
    return plate;
}

std::optional<SoftLimits> SoftLimits::read(std::span<const std::string> answer) {
    const std::optional<Vector3> low = axes_in(text_after("Min:", answer), 0);
    const std::optional<Vector3> high = axes_in(text_after("Max:", answer), 0);
    return low && high ? std::optional(SoftLimits{*low, *high}) : std::nullopt;
}

bool SoftLimits::contains(const Destination& destination) const {
    const Vector3 at = destination.completed_by(low);
    return low.x <= at.x && at.x <= high.x && low.y <= at.y && at.y <= high.y && low.z <= at.z &&
           at.z <= high.z;
}

Options read_marlin_facts(std::span<const std::string> answer) {
    Options facts;
    for (const auto& [key, code] :
         {std::pair{"top-speeds", "M203 "}, {"top-accelerations", "M201 "}}) {
        const std::optional<Vector3> v = axes_in(text_after(code, answer), no_travel_limit);
        if (v && std::min({v->x, v->y, v->z}) > 0) {
            facts[key] = to_string(*v);
        }
    }
    // A move that extrudes nothing counts as travel.
    if (const auto value = number_after('T', text_after("M204 ", answer)); value > 0) {
        facts["acceleration"] = fmt::format("{}", *value);
    }
    if (const auto value = number_after('J', text_after("M205 ", answer)); value > 0) {
        facts["junction-deviation"] = fmt::format("{}", *value);
    }
    return facts;
}

std::optional<std::size_t> read_free_blocks(std::string_view ok) {
    const std::optional<double> blocks = number_after('P', ok);
    return blocks >= 1 && blocks <= 1000 ? std::optional(static_cast<std::size_t>(*blocks))
                                         : std::nullopt;
}

Settings with_marlin_facts(const Settings& configured, const Options& facts) {
    Settings settings = configured;
    OptionReader said(facts);
    if (const std::optional<double> lowest = said.get("lowest-z", parse_number);
        lowest && settings.lift == PenLift::z) {
        settings.z_shift = *lowest;
        settings.z_range = {0, 200};
    }
    if (const std::optional<Vector3> speeds = said.get("top-speeds", parse_vector)) {
        settings.top_rate = *speeds * 60;
    }
    settings.acceleration =
        said.get("top-accelerations", parse_vector).value_or(settings.acceleration);
    settings.path_acceleration =
        said.get("acceleration", parse_number).value_or(settings.path_acceleration);
    // It is reported to a hundredth, so the usual 0.013 comes out as 0.01.
    const std::optional<double> deviation = said.get("junction-deviation", parse_number);
    if (deviation && std::abs(*deviation - settings.junction_deviation) > 0.005) {
        settings.junction_deviation = *deviation;
    }
    return settings;
}

}  // namespace plotd::gcode
