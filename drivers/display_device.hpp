// A device that shows each job as it arrives, and keeps nothing.
#pragma once

#include "plotd/drivers/device.hpp"
#include "plotd/protocol/reply.hpp"

namespace plotd {

// Its jobs have no journal unless they ask for one, and are not shown again after a crash.
class DisplayDevice : public Device {
public:
    // The output may make its client wait, for its turn or for the next frame.
    virtual std::unique_ptr<Output> open(const JobContext& job) const = 0;

    // Adds its present state. It must not wait for the display.
    virtual void describe(DeviceReport& /*report*/) const {}

    // Takes on the live settings of `tuned`, which differs from this device in no others. They
    // apply to the picture that is being shown too.
    virtual void retune(const DisplayDevice& /*tuned*/) const {}

    // What it is showing: X, Y and the brightness of each sample of a sweep.
    virtual std::vector<float> beam() const { return {}; }
};

}  // namespace plotd
