// What a change of a machine's options must satisfy. Each check throws Error.
#pragma once

#include "plotd/daemon/devices/device_table.hpp"
#include "plotd/daemon/machine/machine.hpp"

namespace plotd {

// `next` is what `old` is to become. `machine` is the old one's, and may be null.
struct DeviceChange {
    const NamedDevice& old;
    const NamedDevice& next;
    std::shared_ptr<Machine> machine;

    // The new heights must lie within the range that the machine has reported. During a plot, `up`
    // and `down` may not change places.
    void check_heights() const;

    // A device that is not given its size has the one that the machine has reported, if it has.
    std::shared_ptr<const MachineDevice> with_known_size() const;
};

// One height may not pass the other, which would swap up and down, unless `named` has both.
// `before` has the device's options until now.
void check_lift_direction(const NamedDevice& next, Options before, const Options& named,
                          const std::filesystem::path& profile_folder);

bool misses_paper(const std::shared_ptr<const MachineDevice>& device);

// Paper that lies beyond the bed would have every later job cut away whole.
void check_paper(const std::shared_ptr<const MachineDevice>& device);

}  // namespace plotd
