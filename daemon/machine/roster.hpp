// The identities of all the daemon's machines, used to find each one's port and to tell them apart.
#pragma once

#include <map>
#include <mutex>

#include "plotd/daemon/machine/identity.hpp"
#include "plotd/protocol/device_uri.hpp"

namespace plotd {

// Safe to call from any thread. It opens no port.
class Roster {
public:
    // `root` is the folder that holds sys/ and dev/.
    explicit Roster(std::filesystem::path root) : root_(std::move(root)) {}

    const std::filesystem::path& root() const { return root_; }

    void update(const std::string& device, const DeviceUri& uri, const MachineIdentity& identity);
    void remove(const std::string& device);

    // The USB port on which the device's machine is now, or else the device's own target.
    std::string port_of(const std::string& device) const;

    // The USB identity of the machine on a port, read without opening the port.
    MachineIdentity inspect_port(const std::string& port) const;

    std::vector<Lookalike> lookalikes(const std::string& device, const MachineIdentity& seen) const;

    // Another device whose machine has this name.
    std::optional<std::string> other_device_named(const std::string& name,
                                                  const std::string& device) const;

private:
    struct Entry {
        DeviceUri uri;
        MachineIdentity identity;
    };
    using Entries = std::map<std::string, Entry>;

    Entries entries() const;
    static std::string locate(const Entry& entry, const Entries& all,
                              std::span<const UsbPort> ports);

    std::filesystem::path root_;
    mutable std::mutex mutex_;
    Entries entries_;
};

}  // namespace plotd
