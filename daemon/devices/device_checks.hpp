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

    // The new device. If its options give no size, it has the size that the machine has reported.
    std::shared_ptr<const MachineDevice> with_known_size() const;
};

// Refuses a change of only `up` or only `down` that takes it past the other height, as the pen
// would then lift where it should draw. `named` has the options that the client gave, and `before`
// has the device's options until now.
void check_lift_direction(const NamedDevice& next, Options before, const Options& named,
                          const std::filesystem::path& profile_folder);

// Whether the paper lies wholly beyond the bed.
bool misses_paper(const std::shared_ptr<const MachineDevice>& device);

// Refuses such an `offset`, since nothing of any later job would be drawn.
void check_paper(const std::shared_ptr<const MachineDevice>& device);

}  // namespace plotd
