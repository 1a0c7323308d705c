#include "plotd/daemon/spool/stored_devices.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include "plotd/protocol/base/descriptor.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd {
namespace {

constexpr std::string_view devices_header = "plotd devices 1";
constexpr std::size_t most_device_bytes = std::size_t{16} << 20;

void read_device_line(std::string_view line, StoredDevices& stored) {
    const std::vector<std::string_view> words = split(line, ' ');
    if (words.size() == 2 && words[0] == "default") {
        stored.default_device = words[1];
    } else if (words.size() > 2 && (words[0] == "add" || words[0] == "set")) {
        const std::string_view uri = line.substr(words[0].size() + words[1].size() + 2);
        (words[0] == "add" ? stored.added : stored.settings)[std::string(words[1])] =
            DeviceUri::parse(uri);
    } else if (!line.empty()) {
        throw Error(quote(line) + " is not a line that this plotd knows");
    }
}

}  // namespace

StoredDevices StoredDevices::read(const std::filesystem::path& path) {
    StoredDevices stored;
    if (std::error_code absent; !exists(path, absent)) {
        return stored;
    }
    const std::string text = Descriptor::open(path, O_RDONLY).read_all(most_device_bytes);
    if (trim(text).empty()) {
        return stored;
    }
    const std::vector<std::string_view> lines = split(text, '\n');
    if (lines.front() != devices_header) {
        throw Error(fmt::format("{} does not start with '{}'", path.string(), devices_header));
    }
    for (std::size_t i = 1; i < lines.size(); ++i) {
        try {
            read_device_line(lines[i], stored);
        } catch (const Error& error) {
            throw Error(fmt::format("{}:{}: {}", path.string(), i + 1, error.what()));
        }
    }
    return stored;
}

void StoredDevices::forget(const std::string& name) {
    const auto is_it = [&](const auto& entry) { return lowercase(entry.first) == lowercase(name); };
    std::erase_if(added, is_it);
    std::erase_if(settings, is_it);
    if (lowercase(default_device) == lowercase(name)) {
        default_device.clear();
    }
}

void StoredDevices::write(const std::filesystem::path& path) const {
    if (path.empty()) {
        return;
    }
    std::string text = std::string(devices_header) + '\n';
    for (const auto& [name, uri] : added) {
        text += fmt::format("add {} {}\n", name, to_string(uri));
    }
    for (const auto& [name, uri] : settings) {
        text += uri.options.empty() && uri.target.empty()
                    ? ""
                    : fmt::format("set {} {}\n", name, to_string(uri));
    }
    text += default_device.empty() ? "" : fmt::format("default {}\n", default_device);
    if (text.size() > most_device_bytes) {
        throw Error(fmt::format("the devices pass the limit of {} bytes", most_device_bytes));
    }
    const std::filesystem::path fresh = path.string() + ".new";
    const Descriptor file = Descriptor::open(fresh, O_WRONLY | O_CREAT | O_TRUNC, 0600);
    file.write(text);
    file.sync();
    if (::rename(fresh.c_str(), path.c_str()) != 0) {
        throw_system_error("cannot write " + path.string());
    }
    sync_folder_of(path);
}

}  // namespace plotd
