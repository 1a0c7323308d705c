#include "plotd/daemon/machine/stored_state.hpp"

#include <fmt/format.h>

#include "plotd/daemon/spool/slot_file.hpp"
#include "plotd/daemon/spool/stored_json.hpp"

namespace plotd {

// The first line names the format, the second is the machine's URI, and the third its state.
std::optional<MachineState> read_machine_state(const std::filesystem::path& path,
                                               const std::string& driver) {
    const std::string text = SlotFile::read(path).value_or("");
    const std::vector<std::string_view> lines = split(text, '\n');
    if (lines.size() != 3 || DeviceUri::parse(lines[1]).driver != driver) {
        return std::nullopt;
    }
    return from_stored<MachineState>(lines[2]);
}

void write_machine_state(const std::filesystem::path& path, const DeviceUri& uri,
                         const MachineState& state) {
    SlotFile::save(
        path, fmt::format("plotd machine 3\n{}\n{}", to_string(DeviceUri{uri.driver, uri.target}),
                          to_stored(state)));
}

bool was_machine_at(const std::filesystem::path& path, const DeviceUri& uri) try {
    const std::string text = SlotFile::read(path).value_or("");
    const std::vector<std::string_view> lines = split(text, '\n');
    const DeviceUri stored = lines.size() > 1 ? DeviceUri::parse(lines[1]) : DeviceUri{};
    return stored.driver == uri.driver && stored.target == uri.target;
} catch (const Error&) {
    return false;  // as when another user checks the configuration, and may not read the state
}

}  // namespace plotd
