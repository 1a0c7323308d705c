// What all clients share: the devices and the jobs.
#pragma once

#include <atomic>
#include <chrono>

#include "plotd/daemon/spool/device_table.hpp"
#include "plotd/daemon/spool/index.hpp"
#include "plotd/protocol/limits.hpp"
#include "plotd/protocol/reply.hpp"

namespace plotd {

// Safe to call from any thread.
class Spool {
public:
    Spool(const std::filesystem::path& folder, DeviceTable devices, const Limits& limits);

    const DeviceTable& devices() const { return devices_; }
    const Limits& limits() const { return limits_; }

    std::uint64_t open_job();
    void close_job() { --open_jobs_; }
    std::uint64_t open_jobs() const { return open_jobs_; }

    DeviceList list_devices() const;

    double uptime_seconds() const {
        return std::chrono::duration<double>(std::chrono::steady_clock::now() - started_).count();
    }

private:
    Descriptor lock_;
    Index index_;
    DeviceTable devices_;
    Limits limits_;
    std::chrono::steady_clock::time_point started_ = std::chrono::steady_clock::now();
    std::atomic<std::uint64_t> open_jobs_ = 0;
};

}  // namespace plotd
