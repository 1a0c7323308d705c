// A plotd of plotctl's own, so that converting a file uses the one pipeline that there is.
#pragma once

#include "plotd/client.hpp"
#include "plotd/protocol/base/child_process.hpp"
#include "plotd/protocol/base/scratch_folder.hpp"
#include "plotd/protocol/device_uri.hpp"

namespace plotd::cli {

// It has one device and one client, listens nowhere, and ends with this object.
class PrivateDaemon {
public:
    // The device is named after its driver, and writes into a scratch folder. This does not wait
    // for the daemon to start, so the caller can read its input meanwhile.
    PrivateDaemon(const std::string& driver, const Options& options);
    PrivateDaemon(const PrivateDaemon&) = delete;
    PrivateDaemon& operator=(const PrivateDaemon&) = delete;
    ~PrivateDaemon();

    // The first call waits for the daemon, and throws if that could not start.
    Client& client();

private:
    void wait_for_exit();

    ScratchFolder folder_;
    std::optional<ChildProcess> child_;
    Descriptor connection_;  // until the client takes it
    std::optional<Client> client_;
};

}  // namespace plotd::cli
