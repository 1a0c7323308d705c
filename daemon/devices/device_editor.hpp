// What clients change about the devices: those that they add, and their settings. The configuration
// file is never written.
#pragma once

#include "plotd/daemon/devices/device_registry.hpp"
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

    ScanPorts scan_ports = [this] { return scan_usb_ports(registry_.system_root()); };

    // The ports and the sound cards that are plugged in.
    DeviceList scan() const;

    void reload();
    DeviceReport add(const std::string& name, const std::string& uri, bool is_default,
                     Privilege privilege);
    void remove(const std::string& name);

    // With no settings and no reset, it only lists them. The setting `port` moves a machine.
    DeviceReport set(const std::string& name, const Options& given, bool resets,
                     Privilege privilege);

    // Throws what add() would for this machine's options.
    void check_machine(const DeviceUri& uri, Privilege privilege) const;

    // Throws Error unless this client may put a new machine on that port.
    void check_port(const std::string& port, Privilege privilege) const;

    // `port` may also be a URI from a scan.
    DeviceReport identify(const std::string& port, Privilege privilege) const;

    // For DeviceTrial. end_trial() takes the device out of the table, and then calls `clear`.
    void begin_trial(const std::string& name);
    void end_trial(const std::string& name, const std::function<void()>& clear);
    void save(const std::string& name, bool is_default);

private:
    DeviceTable whole_table() const;
    NamedDevice make(const std::string& name, const DeviceUri& given, bool is_added,
                     const StoredDevices& stored, bool is_machine = false) const;
    std::string with_lasting_name(const std::string& target, const std::string& device) const;
    std::optional<NamedDevice> swap_ports(const NamedDevice& old, const NamedDevice& next,
                                          StoredDevices& stored) const;
    void check_default(bool is_default) const;
    void write(StoredDevices stored) const;
    void check_target(const DeviceUri& uri, Privilege privilege) const;
    void commit(StoredDevices next, const std::function<void()>& apply);
    DeviceReport with_settings_listed(const NamedDevice& named) const;

    const Store& store_;
    DeviceRegistry& registry_;
    mutable std::mutex mutex_;
    DeviceTable configured_;
    StoredDevices stored_;  // with the devices on trial, which write() leaves out
    std::set<std::string> trials_;
};

}  // namespace plotd
