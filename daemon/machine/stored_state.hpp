// What is known of a machine when it is not connected. It outlasts reloads, restarts and the index.
#pragma once

#include "plotd/daemon/machine/identity.hpp"
#include "plotd/drivers/machine_device.hpp"
#include "plotd/protocol/device_uri.hpp"

namespace plotd {

struct MachineState {
    MachineMemory memory;

    // Why its position cannot be trusted; empty if it can.
    std::string doubt;

    // If the daemon were to crash now, the pen might stay on the paper. It is kept only for a
    // machine that the next daemon could connect to unasked.
    bool may_pen_be_down = false;

    MachineIdentity identity;

    // The operator has reported a replacement, and no job has checked its desk since.
    bool was_replaced = false;

    static void fields(auto& self, auto&& visit) {
        visit("origin", self.memory.origin);
        visit("origin_count", self.memory.origin_count);
        visit("is_away", self.memory.is_away);
        visit("is_count_invalid", self.memory.is_count_invalid);
        visit("pen_z", self.memory.pen_z);
        visit("facts", self.memory.facts);
        visit("doubt", self.doubt);
        visit("may_pen_be_down", self.may_pen_be_down);
        visit("plate", self.identity.plate);
        visit("usb_model", self.identity.usb.model);
        visit("usb_serial", self.identity.usb.serial);
        visit("usb_socket", self.identity.usb.socket);
        visit("target", self.identity.target);
        visit("plugging", self.identity.plugging);
        visit("was_replaced", self.was_replaced);
    }
    bool operator==(const MachineState&) const = default;
};

// Nothing if none is stored, or if it is that of a machine with another driver.
std::optional<MachineState> read_machine_state(const std::filesystem::path& path,
                                               const std::string& driver);

// Returns when it would survive a power cut. An empty path keeps nothing.
void write_machine_state(const std::filesystem::path& path, const DeviceUri& uri,
                         const MachineState& state);

// Whether the state was stored for a machine at this URI's target.
bool was_machine_at(const std::filesystem::path& path, const DeviceUri& uri);

}  // namespace plotd
