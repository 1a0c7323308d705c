// Answers the requests that are about jobs and machines in general, not about the client's own job.
#pragma once

#include "plotd/daemon/devices/setup/dialogue.hpp"
#include "plotd/daemon/server/client_stream.hpp"
#include "plotd/protocol/command.hpp"

namespace plotd {

// An Error from these leaves everything as it was.
struct Requests {
    ClientStream& client;
    JobRegistry& registry;
    std::function<void(const Reply&)> reply;
    Presenter present;  // only a session has one

    void handle(const ListDevices& request) const;
    void handle(const ListJobs& request) const;
    void handle(JobRequest request) const;
    void handle(const DeviceRequest& request) const;
    void handle(const Fetch& request) const;

    // Until a job that was left by the last daemon has been drawn from its journal.
    void await_recovery(std::uint64_t id, ClientStream::Deadline deadline) const;
};

}  // namespace plotd
