// A back end: it makes a device of one of the three kinds from a URI.
#pragma once

#include <variant>

#include "plotd/drivers/display_device.hpp"
#include "plotd/drivers/file_device.hpp"
#include "plotd/drivers/machine_device.hpp"
#include "plotd/protocol/option_table.hpp"

namespace plotd {

// A shared device of any kind.
class AnyDevice {
public:
    template <std::derived_from<Device> Made>
    AnyDevice(std::shared_ptr<Made> device) : device_(std::move(device)) {}

    const Device& operator*() const {
        return std::visit([](const auto& device) -> const Device& { return *device; }, device_);
    }
    const Device* operator->() const { return &**this; }

    // Null if it is of another kind.
    std::shared_ptr<const FileDevice> as_file() const { return as<FileDevice>(); }
    std::shared_ptr<const DisplayDevice> as_display() const { return as<DisplayDevice>(); }
    std::shared_ptr<const MachineDevice> as_machine() const { return as<MachineDevice>(); }

private:
    template <class Kind>
    std::shared_ptr<const Kind> as() const {
        const auto* const device = std::get_if<std::shared_ptr<const Kind>>(&device_);
        return device != nullptr ? *device : nullptr;
    }

    std::variant<std::shared_ptr<const FileDevice>, std::shared_ptr<const DisplayDevice>,
                 std::shared_ptr<const MachineDevice>>
        device_;
};

// What a driver makes a device from.
struct DeviceSetup {
    std::string target;
    TableReader options;  // those that the driver does not ask for are refused
    std::filesystem::path profile_folder;
    bool was_machine = false;  // the daemon remembers a machine at this target

    // The target, as the folder that takes a file for each job.
    std::filesystem::path folder() const;
};

// For a driver that has none.
const OptionTable& no_options();

struct SetupGuide;

struct Driver {
    std::string_view name;
    const OptionTable& (*options)();
    AnyDevice (*make)(DeviceSetup& setup);
    const SetupGuide* guide = nullptr;  // every driver of machines has one

    // Its plotters cannot reach the edges of their paper.
    bool has_margins = false;

    // For a driver with targets that are no paths, such as sound cards. Null for the others.
    std::vector<DeviceReport> (*scan_own_targets)() = nullptr;
    bool (*is_own_target)(std::string_view target) = nullptr;
};

}  // namespace plotd
