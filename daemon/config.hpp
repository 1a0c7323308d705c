// The daemon's settings: the defaults, then the configuration file, then the command line.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "plotd/daemon/devices/device_table.hpp"
#include "plotd/drivers/kit/link/link.hpp"
#include "plotd/drivers/kit/link/scan.hpp"
#include "plotd/protocol/base/address.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd {

// Empty where the flag was not given.
struct Flags {
    std::string config;
    std::string socket;
    std::string listen;
    std::string http;
    std::string state_dir;
    std::string log_level;
    std::vector<std::string> devices;  // NAME=URI
};

struct Config {
    std::filesystem::path socket;  // empty for the default
    std::optional<unsigned> socket_group;
    std::optional<TcpAddress> listen;
    std::optional<TcpAddress> http = TcpAddress{"127.0.0.1", 7480};
    bool is_http_asked_for = false;  // otherwise any port will do
    std::vector<std::string> http_hosts;
    std::vector<std::string> http_origins;
    std::optional<std::string> token;
    std::filesystem::path state_dir;
    std::string log_level = "info";
    Limits limits;
    DeviceTable devices;
    MakeLink make_link = make_port_link;
    ScanPorts scan_ports;                     // unset for the real ones
    std::filesystem::path system_root = "/";  // holds sys/ and dev/
};

// Checks everything and changes nothing. An Error names the flag, or the file, line and key.
Config load_config(const Flags& flags);

}  // namespace plotd
