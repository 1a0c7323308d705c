// A device that writes a file for each job.
#pragma once

#include "plotd/drivers/device.hpp"

namespace plotd {

// It takes any number of jobs at once, as their clients send them. The daemon keeps their journals,
// and writes their files again after a crash.
class FileDevice : public Device {
public:
    explicit FileDevice(std::filesystem::path folder) : folder_(std::move(folder)) {}

    const std::filesystem::path& folder() const { return folder_; }

    virtual std::unique_ptr<Output> open(const JobContext& job) const = 0;

private:
    std::filesystem::path folder_;
};

}  // namespace plotd
