// plotd, with every machine on a simulated clock. It is for the tests, and is not installed.

#include <cstdlib>

#include "plotd/daemon/command_line.hpp"
#include "plotd/protocol/base/address.hpp"
#include "simulated_link.hpp"

namespace {

// No USB port is simulated, so a scan finds only what $PLOTD_SIMULATED_PORT names.
std::vector<plotd::DeviceReport> scan_simulated_ports() {
    const std::string port = plotd::environment("PLOTD_SIMULATED_PORT").value_or("");
    if (!std::filesystem::exists(port)) {
        return {};
    }
    return {{.name = "port",
             .driver = "gcode",
             .state = "found",
             .uri = "gcode:" + port,
             .note = "a simulated port"}};
}

}  // namespace

// With $PLOTD_SIMULATED_ROOT, the ports and the clock are real instead, and that folder's sys/ and
// dev/ say which of the ports are on USB.
int main(int argc, char** argv) {
    // A simulated plot is no reason to keep the real computer awake.
    ::setenv("DBUS_SYSTEM_BUS_ADDRESS", "unix:path=/dev/null", 0);
    if (const auto root = plotd::environment("PLOTD_SIMULATED_ROOT")) {
        return plotd::run_daemon(argc, argv, plotd::make_port_link, {}, *root);
    }
    return plotd::run_daemon(argc, argv, plotd::make_simulated_link, scan_simulated_ports,
                             "/nonexistent");
}
