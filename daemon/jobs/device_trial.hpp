// A device that is being set up, and is provisional until it is saved.
#pragma once

#include "plotd/daemon/jobs/job_registry.hpp"

namespace plotd {

// While this lives, what is added and set under its name is not stored. Unless the device has been
// saved by then, it goes when this does, with its state and its unfinished jobs.
class DeviceTrial {
public:
    // Throws Error if the name is taken.
    DeviceTrial(JobRegistry& registry, std::string name);
    DeviceTrial(const DeviceTrial&) = delete;
    DeviceTrial& operator=(const DeviceTrial&) = delete;
    ~DeviceTrial();

    void save(bool is_default);
    bool is_saved() const { return is_saved_; }

private:
    JobRegistry& registry_;
    std::string name_;
    bool is_saved_ = false;
};

// For the trials that the last daemon did not end. Call it before any machine is made.
void clear_old_trials(JobRegistry& registry);

}  // namespace plotd
