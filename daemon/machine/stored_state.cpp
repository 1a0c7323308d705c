#include "plotd/daemon/machine/stored_state.hpp"

#include <fmt/format.h>

#include "plotd/daemon/spool/slot_file.hpp"
#include "plotd/protocol/geometry/notation.hpp"

namespace plotd {
namespace {

// The state is written as the machine's URI, with the state in place of the options.
constexpr std::string_view state_header = "plotd machine 2\n";
constexpr std::string_view fact_prefix = "said.";
constexpr std::string_view plate_prefix = "plate.";

std::optional<DeviceUri> read_state_uri(const std::filesystem::path& path,
                                        const std::string& driver) {
    const std::string text = SlotFile::read(path).value_or("");
    if (!text.starts_with(state_header)) {
        return std::nullopt;
    }
    DeviceUri stored = DeviceUri::parse(text.substr(state_header.size()));
    return stored.driver == driver ? std::optional(std::move(stored)) : std::nullopt;
}

MachineIdentity read_identity(const Options& stored) {
    OptionReader values(stored);
    const auto text = [&](const char* key) { return values.text(key).value_or(""); };
    MachineIdentity identity{std::nullopt,
                             {text("usb-model"), text("usb-serial"), text("usb-socket")},
                             text("port"),
                             text("plugging")};
    if (const std::optional<bool> takes_name = values.flag("takes-name")) {
        identity.plate = {text("name"), *takes_name, {}};
        for (const auto& [key, value] : stored) {
            if (key.starts_with(plate_prefix)) {
                identity.plate->settings[key.substr(plate_prefix.size())] = value;
            }
        }
    }
    return identity;
}

Options identity_options(const MachineIdentity& identity) {
    Options values{{"usb-model", identity.usb.model},
                   {"usb-serial", identity.usb.serial},
                   {"usb-socket", identity.usb.socket},
                   {"port", identity.target},
                   {"plugging", identity.plugging}};
    if (identity.plate) {
        values["name"] = identity.plate->name;
        values["takes-name"] = identity.plate->takes_name ? "on" : "off";
        for (const auto& [key, value] : identity.plate->settings) {
            values[std::string(plate_prefix) + key] = value;
        }
    }
    return values;
}

}  // namespace

std::optional<MachineState> read_machine_state(const std::filesystem::path& path,
                                               const std::string& driver) {
    const std::optional<DeviceUri> stored = read_state_uri(path, driver);
    if (!stored) {
        return std::nullopt;
    }
    OptionReader values(stored->options);
    MachineState state;
    state.doubt = values.text("doubt").value_or("");
    const Vector3 origin = values.get("origin", parse_vector).value_or(Vector3{});
    state.memory.origin = {origin.x, origin.y};
    if (const std::optional<Vector3> count = values.get("origin-count", parse_vector)) {
        state.memory.origin_count = {std::llround(count->x), std::llround(count->y)};
    }
    state.identity = read_identity(stored->options);
    state.was_replaced = values.flag("replaced").value_or(false);
    state.memory.pen_z = values.get("pen-z", parse_number);
    state.memory.is_away = values.flag("away").value_or(true);
    state.memory.is_count_void = values.flag("void-count").value_or(false);
    state.may_pen_be_down = values.flag("pen-down").value_or(false);
    for (const auto& [key, value] : stored->options) {
        if (key.starts_with(fact_prefix)) {
            state.memory.facts[key.substr(fact_prefix.size())] = value;
        }
    }
    return state;
}

void write_machine_state(const std::filesystem::path& path, const DeviceUri& uri,
                         const MachineState& state) {
    if (path.empty()) {
        return;
    }
    const MachineMemory& memory = state.memory;
    Options values{{"doubt", state.doubt},
                   {"origin", fmt::format("{},{},0", memory.origin.x, memory.origin.y)},
                   {"away", memory.is_away ? "on" : "off"},
                   {"void-count", memory.is_count_void ? "on" : "off"},
                   {"pen-down", state.may_pen_be_down ? "on" : "off"}};
    values.merge(identity_options(state.identity));
    values["replaced"] = state.was_replaced ? "on" : "off";
    if (memory.origin_count) {
        values["origin-count"] =
            fmt::format("{},{},0", memory.origin_count->x, memory.origin_count->y);
    }
    if (memory.pen_z) {
        values["pen-z"] = fmt::format("{}", *memory.pen_z);
    }
    for (const auto& [key, value] : memory.facts) {
        values[std::string(fact_prefix) + key] = value;
    }
    SlotFile file(path);
    file.write(std::string(state_header) + to_string(DeviceUri{uri.driver, uri.target, values}));
    file.sync();
}

bool was_machine_at(const std::filesystem::path& path, const DeviceUri& uri) try {
    const std::optional<DeviceUri> stored = read_state_uri(path, uri.driver);
    return stored && stored->target == uri.target;
} catch (const Error&) {
    return false;  // as when another user checks the configuration, and may not read the state
}

}  // namespace plotd
