// Which machine a device is, and whether the one that is found on its port is that one.
#pragma once

#include <optional>

#include "plotd/daemon/spool/stop.hpp"
#include "plotd/drivers/kit/link/usb_ports.hpp"
#include "plotd/drivers/nameplate.hpp"

namespace plotd {

struct MachineIdentity {
    std::optional<Nameplate> plate;  // unset until the machine has answered
    UsbIdentity usb;
    std::string target;    // the device's port, as it was configured when the machine was there
    std::string plugging;  // see plug_in_id_of()

    std::string name() const { return plate ? plate->name : ""; }

    // Whether the machine's adapter can be this one.
    bool may_have_adapter(const UsbIdentity& adapter) const;

    bool operator==(const MachineIdentity&) const = default;
};

// Another device that has the same driver.
struct Lookalike {
    std::string device;
    MachineIdentity identity;
    bool is_on_own_port = false;  // and has not been unplugged from it
};

struct IdentityCheck {
    std::string device;
    const MachineIdentity& known;
    std::vector<Lookalike> others;
    bool is_away = false;  // its carriage was left away from the origin, as in mid-plot

    // Nothing if `seen` is accepted as the device's machine. Before the port is opened, `seen` has
    // no plate. The stop offers Remedy::same if the mismatch is only suspected.
    std::optional<Stop> stop_for(const MachineIdentity& seen, const std::string& port) const;
};

}  // namespace plotd
