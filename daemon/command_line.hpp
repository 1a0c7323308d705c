// plotd's command line.
#pragma once

#include "plotd/drivers/kit/link/link.hpp"
#include "plotd/drivers/kit/link/scan.hpp"

namespace plotd {

// Reads the arguments, serves until told to stop, and gives the exit status. `system_root` is the
// folder that holds sys/ and dev/.
int run_daemon(int argc, char** argv, const MakeLink& make_link, const ScanPorts& scan_ports = {},
               const std::filesystem::path& system_root = "/");

}  // namespace plotd
