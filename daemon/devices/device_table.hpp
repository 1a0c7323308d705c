// The configured devices, by the names that clients use.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "plotd/drivers/driver.hpp"
#include "plotd/protocol/device_uri.hpp"

namespace plotd {

struct NamedDevice {
    std::string name;
    DeviceUri uri;  // with its settings
    AnyDevice device;
    DeviceUri given;        // without its settings
    bool is_added = false;  // by a client
};

// Throws Error unless a device may be called so.
void check_device_name(const std::string& name);

// Names are found in any letter case.
class DeviceTable {
public:
    explicit DeviceTable(std::filesystem::path profile_folder = {})
        : profile_folder_(std::move(profile_folder)) {}

    const std::filesystem::path& profile_folder() const { return profile_folder_; }

    // Takes the place of an earlier device of that name. The first one added is the default.
    void add(const std::string& name, const DeviceUri& uri, bool was_machine = false);
    void put(NamedDevice named);
    bool contains(std::string_view name) const { return position_of(name) < devices_.size(); }
    void set_default(std::string_view name);

    // The default device if there are no names. Throws Error for an unknown or repeated name.
    std::vector<NamedDevice> select(const std::vector<std::string>& names) const;

    // Throws Error for an unknown name.
    NamedDevice at(std::string_view name) const { return devices_[require(name)]; }

    bool has_chosen_default() const { return has_chosen_default_; }
    const std::vector<NamedDevice>& all() const { return devices_; }
    const NamedDevice& default_device() const { return devices_.at(default_); }

private:
    std::size_t position_of(std::string_view name) const;
    std::size_t require(std::string_view name) const;

    std::filesystem::path profile_folder_;
    std::vector<NamedDevice> devices_;
    std::size_t default_ = 0;
    bool has_chosen_default_ = false;
};

}  // namespace plotd
