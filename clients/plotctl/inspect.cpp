// The commands that only ask.

#include <fmt/core.h>

#include "plotd/client.hpp"
#include "plotd/clients/plotctl/commands.hpp"
#include "plotd/clients/plotctl/print.hpp"

namespace plotd::cli {

int run_devices(const Arguments& arguments) {
    const DeviceList list = connect(arguments.socket).devices();
    if (arguments.json) {
        print_json(list);
        return 0;
    }
    std::vector<std::vector<std::string>> rows{{"DEVICE", "STATE", "PAGE", "URI"}};
    for (const DeviceReport& device : list.devices) {
        rows.push_back({device.name + (device.is_default ? " (default)" : ""), device.state,
                        device.page, device.uri});
    }
    print_table(rows);
    return 0;
}

int run_status(const Arguments& arguments) {
    const Status status = connect(arguments.socket).status();
    if (arguments.json) {
        print_json(status);
        return 0;
    }
    print_table({{"server", status.server},
                 {"vector code", status.simd},
                 {"uptime", fmt::format("{:.0f} s", status.uptime_s)},
                 {"connections", std::to_string(status.connections)},
                 {"open jobs", std::to_string(status.open_jobs)}});
    return 0;
}

}  // namespace plotd::cli
