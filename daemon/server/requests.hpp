// Answers the requests that are about jobs and machines in general, not about the client's own job.
#pragma once

#include "plotd/daemon/jobs/device_trial.hpp"
#include "plotd/daemon/server/client_stream.hpp"
#include "plotd/protocol/command.hpp"

namespace plotd {

// An Error from these leaves everything as it was.
struct Requests {
    ClientStream& client;
    JobRegistry& registry;
    std::function<void(const Reply&)> reply;
    std::optional<DeviceTrial>* trial = nullptr;  // kept for as long as the client stays

    void handle(const ListDevices& request) const;
    void handle(const ListJobs& request) const;
    void handle(JobRequest request) const;
    void handle(const DeviceRequest& request) const;
    void handle(const Fetch& request) const;

    // For a request that a machine carries out.
    void operate(const DeviceRequest& request) const;

    // Until a job that was left by the last daemon has been drawn from its journal.
    void await_recovery(std::uint64_t id, ClientStream::Deadline deadline) const;
};

}  // namespace plotd
