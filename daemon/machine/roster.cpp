#include "plotd/daemon/machine/roster.hpp"

#include <algorithm>

namespace plotd {

void Roster::update(const std::string& device, const DeviceUri& uri,
                    const MachineIdentity& identity) {
    const std::lock_guard lock(mutex_);
    entries_[device] = {uri, identity};
}

void Roster::remove(const std::string& device) {
    const std::lock_guard lock(mutex_);
    entries_.erase(device);
}

Roster::Entries Roster::entries() const {
    const std::lock_guard lock(mutex_);
    return entries_;
}

// A machine is looked for by its serial number, and else in the socket where it was. A port that
// the operator has set since then overrides both.
std::string Roster::locate(const Entry& entry, const Entries& all, std::span<const UsbPort> ports) {
    const MachineIdentity& known = entry.identity;
    const std::string& target = entry.uri.target;
    if (known.usb.model.empty() || known.target != target) {
        return target;
    }
    const auto is_taken = [&](const UsbPort& port) {
        const std::string plugging = plug_in_id_of(port.path, ports);
        return plugging != known.plugging && std::ranges::any_of(all, [&](const auto& other) {
                   return other.second.identity.plate &&
                          other.second.identity.plugging == plugging &&
                          other.second.uri.target != target;
               });
    };
    std::vector<const UsbPort*> by_serial;
    const UsbPort* in_socket = nullptr;
    for (const UsbPort& port : ports) {
        if (known.may_have_adapter(port.usb) && !is_taken(port)) {
            if (port.usb.socket == known.usb.socket) {
                in_socket = &port;
            }
            if (port.usb.has_own_serial()) {
                by_serial.push_back(&port);
            }
        }
    }
    const UsbPort* const found = by_serial.size() == 1 ? by_serial.front() : in_socket;
    return found == nullptr || found == find_usb_port(ports, target) ? target
                                                                     : found->path.string();
}

std::string Roster::port_of(const std::string& device) const {
    const Entries all = entries();
    const auto found = all.find(device);
    if (found == all.end()) {
        return "";
    }
    const Entry& entry = found->second;
    return entry.identity.usb.model.empty() ? entry.uri.target
                                            : locate(entry, all, list_usb_ports(root_));
}

MachineIdentity Roster::inspect_port(const std::string& port) const {
    const std::vector<UsbPort> ports = list_usb_ports(root_);
    const UsbPort* const found = find_usb_port(ports, port);
    return {.usb = found != nullptr ? found->usb : UsbIdentity{},
            .plugging = plug_in_id_of(port, ports)};
}

// Two devices that name the same port are one machine with two sets of options.
std::vector<Lookalike> Roster::lookalikes(const std::string& device,
                                          const MachineIdentity& seen) const {
    const Entries all = entries();
    const std::vector<UsbPort> ports =
        all.size() > 1 ? list_usb_ports(root_) : std::vector<UsbPort>();
    const DeviceUri& own = all.at(device).uri;
    std::vector<Lookalike> others;
    for (const auto& [name, other] : all) {
        if (other.uri.driver == own.driver && other.uri.target != own.target) {
            const std::string plugging = plug_in_id_of(locate(other, all, ports), ports);
            others.push_back({name, other.identity,
                              !plugging.empty() && plugging == other.identity.plugging &&
                                  plugging != seen.plugging});
        }
    }
    return others;
}

std::optional<std::string> Roster::other_device_named(const std::string& name,
                                                      const std::string& device) const {
    for (const auto& [other, entry] : entries()) {
        if (other != device && entry.identity.name() == name) {
            return other;
        }
    }
    return std::nullopt;
}

}  // namespace plotd
