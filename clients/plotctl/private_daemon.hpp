// A plotd of plotctl's own, so that converting a file uses the one pipeline that there is.
#pragma once

#include <sys/types.h>

#include "plotd/client.hpp"
#include "plotd/protocol/base/scratch_folder.hpp"
#include "plotd/protocol/device_uri.hpp"

namespace plotd::cli {

// It has one device and one client, listens nowhere, and ends with this object.
class PrivateDaemon {
public:
    // The device is named after its driver, and writes into a scratch folder.
    PrivateDaemon(const std::string& driver, const Options& options);
    PrivateDaemon(const PrivateDaemon&) = delete;
    PrivateDaemon& operator=(const PrivateDaemon&) = delete;
    ~PrivateDaemon();

    Client& client() { return *client_; }

private:
    void wait_for_exit() const;

    ScratchFolder folder_;
    pid_t child_ = 0;
    std::optional<Client> client_;
};

}  // namespace plotd::cli
