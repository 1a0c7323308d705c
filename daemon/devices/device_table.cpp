#include "plotd/daemon/devices/device_table.hpp"

#include "plotd/drivers/table.hpp"
#include "plotd/protocol/base/spelling.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd {

void check_device_name(const std::string& name) {
    constexpr std::string_view allowed = "abcdefghijklmnopqrstuvwxyz0123456789-_.";
    if (name.empty() || name.size() > 64 ||
        lowercase(name).find_first_not_of(allowed) != std::string::npos) {
        throw Error("a device's name is 1 to 64 letters, digits, hyphens, underscores and dots");
    }
}

void DeviceTable::add(const std::string& name, const DeviceUri& uri, bool was_machine) {
    check_device_name(name);
    put({name, uri, make_device(uri, profile_folder_, was_machine), uri});
}

void DeviceTable::put(NamedDevice named) {
    const std::size_t position = position_of(named.name);
    if (position < devices_.size()) {
        devices_[position] = std::move(named);
    } else {
        devices_.push_back(std::move(named));
    }
}

void DeviceTable::set_default(std::string_view name) {
    default_ = require(name);
    has_chosen_default_ = true;
}

std::vector<NamedDevice> DeviceTable::select(const std::vector<std::string>& names) const {
    if (names.empty()) {
        return {default_device()};
    }
    std::vector<NamedDevice> selected;
    for (const std::string& name : names) {
        const NamedDevice& named = devices_[require(name)];
        if (std::ranges::find(selected, named.name, &NamedDevice::name) != selected.end()) {
            throw Error("the device " + quote(name) + " is named twice");
        }
        selected.push_back(named);
    }
    return selected;
}

std::size_t DeviceTable::position_of(std::string_view name) const {
    const auto found = std::ranges::find(devices_, lowercase(name),
                                         [](const NamedDevice& d) { return lowercase(d.name); });
    return static_cast<std::size_t>(found - devices_.begin());
}

std::size_t DeviceTable::require(std::string_view name) const {
    const std::size_t position = position_of(name);
    if (position < devices_.size()) {
        return position;
    }
    std::vector<std::string_view> names;
    names.reserve(devices_.size());
    for (const NamedDevice& named : devices_) {
        names.push_back(named.name);
    }
    throw Error("unknown device " + quote(name) + suggestion(name, names) + "; the devices are " +
                join(names));
}

}  // namespace plotd
