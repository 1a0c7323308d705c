// Which machine a device is, and whether the one that is found on its port is that one.
#pragma once

#include <optional>

#include "plotd/daemon/spool/stop.hpp"
#include "plotd/drivers/kit/link/usb_ports.hpp"
#include "plotd/drivers/nameplate.hpp"

namespace plotd {

struct MachineIdentity {
    std::optional<Nameplate> plate;  // unset until the machine has been heard
    UsbIdentity usb;
    std::string target;    // the device's port, as it was configured when the machine was there
    std::string plugging;  // see plugging_of()

    std::string name() const { return plate ? plate->name : ""; }

    // Whether the machine's adapter can be this one.
    bool may_have(const UsbIdentity& adapter) const;

    bool operator==(const MachineIdentity&) const = default;
};

// Another device that has the same driver.
struct Lookalike {
    std::string device;
    MachineIdentity identity;
    bool has_stayed = false;  // on a port of its own, which has not been unplugged
};

struct IdentityCheck {
    std::string device;
    const MachineIdentity& known;
    std::vector<Lookalike> others;
    bool is_at_work = false;  // its carriage was left away from the origin, as in mid-plot

    // Nothing if what was seen on this port may be taken for the device's machine. Before the port
    // is opened, `seen` has no plate. A stop that offers Remedy::same is only a doubt.
    std::optional<Stop> stop_for(const MachineIdentity& seen, const std::string& port) const;
};

}  // namespace plotd
