// What clients change about the devices: those that they add, and their settings. The configuration
// file is never written.
#pragma once

#include "plotd/daemon/jobs/device_registry.hpp"
#include "plotd/daemon/spool/stored_devices.hpp"
#include "plotd/drivers/kit/link/scan.hpp"

namespace plotd {

// A URI can name any path or host, so only the daemon's own user and root may give any.
enum class Privilege { owner, guest };

// Safe to call from any thread. Each call throws Error, and changes nothing, if it is refused.
class DeviceEditor {
public:
    DeviceEditor(const Store& store, DeviceRegistry& registry)
        : store_(store), registry_(registry) {}

    // Gives the registry the configured devices, with what is stored laid over them.
    void start(DeviceTable configured);

    // Reads the configuration again. Unset for a daemon that has none.
    std::function<DeviceTable()> load_configured;

    ScanPorts scan_ports = [] { return scan_usb_ports(); };

    // The ports and the sound cards that are plugged in.
    DeviceList scan() const;

    void reload();
    DeviceReport add(const std::string& name, const std::string& uri, bool is_default,
                     Privilege privilege);
    void remove(const std::string& name);

    // With no settings and no reset, it only lists them.
    DeviceReport set(const std::string& name, const Options& settings, bool resets,
                     Privilege privilege);

    // `port` may also be a URI from a scan.
    DeviceReport identify(const std::string& port, Privilege privilege) const;

private:
    DeviceTable whole_table() const;
    NamedDevice make(const std::string& name, const DeviceUri& given, bool is_added,
                     const StoredDevices& stored) const;
    void check_target(const DeviceUri& uri, Privilege privilege) const;
    void check_heights(const NamedDevice& next) const;
    std::shared_ptr<const MachineDevice> with_known_size(const NamedDevice& next) const;
    void commit(StoredDevices next, const std::function<void()>& apply);
    DeviceReport with_settings_listed(const NamedDevice& named) const;

    const Store& store_;
    DeviceRegistry& registry_;
    mutable std::mutex mutex_;
    DeviceTable configured_;
    StoredDevices stored_;
};

}  // namespace plotd
