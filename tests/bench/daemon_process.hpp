// The real daemon, in a folder of its own, for as long as this object lives.
#pragma once

#include <sys/types.h>

#include "plotd/client.hpp"

namespace plotd::bench {

class DaemonProcess {
public:
    // Each of `devices` is NAME=URI.
    explicit DaemonProcess(const std::vector<std::string>& devices = {});
    DaemonProcess(const DaemonProcess&) = delete;
    DaemonProcess& operator=(const DaemonProcess&) = delete;
    ~DaemonProcess();

    Client connect() const { return plotd::connect(folder_ / "socket"); }
    const std::filesystem::path& folder() const { return folder_; }
    double peak_mebibytes() const;
    double wakings() const;  // of all its threads, so far

private:
    std::filesystem::path folder_;
    pid_t id_ = 0;
    Descriptor log_;
};

}  // namespace plotd::bench
