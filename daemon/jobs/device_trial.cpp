#include "plotd/daemon/jobs/device_trial.hpp"

#include "plotd/daemon/jobs/control.hpp"
#include "plotd/daemon/log/log.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd {
namespace {

// Cancels the device's jobs, or a held test figure would block the next device of that name. The
// mark is removed last, so that after a crash the next start finishes the clearing.
void clear_trial(JobRegistry& registry, const std::string& name) {
    const auto is_on_it = [&](const Part& part) {
        return lowercase(part.device) == lowercase(name);
    };
    for (const JobReport& job : registry.unfinished_reports()) {
        if (std::ranges::all_of(registry.record_of(job.job).parts, is_on_it)) {
            cancel_job(registry, job.job);
        }
    }
    registry.store().forget_machine(name);
    registry.store().unmark_trial(name);
}

}  // namespace

DeviceTrial::DeviceTrial(JobRegistry& registry, std::string name)
    : registry_(registry), name_(std::move(name)) {
    registry_.device_editor().begin_trial(name_);
}

DeviceTrial::~DeviceTrial() {
    try {
        if (!is_saved_) {
            registry_.device_editor().end_trial(name_, [&] { clear_trial(registry_, name_); });
        }
    } catch (const std::exception& error) {
        log::warning("{} was not saved, and is not cleared away yet: {}", name_, error.what());
    }
}

void DeviceTrial::save(bool is_default) {
    registry_.device_editor().save(name_, is_default);
    is_saved_ = true;
}

void clear_old_trials(JobRegistry& registry) {
    const StoredDevices stored = StoredDevices::read(registry.store().devices_path());
    for (const std::string& name : registry.store().marked_trials()) {
        const bool was_saved = std::ranges::any_of(
            stored.added, [&](const auto& added) { return lowercase(added.first) == name; });
        try {
            was_saved ? registry.store().unmark_trial(name) : clear_trial(registry, name);
        } catch (const Error& error) {
            log::warning("{} was not saved, and is not cleared away yet: {}", name, error.what());
        }
    }
}

}  // namespace plotd
