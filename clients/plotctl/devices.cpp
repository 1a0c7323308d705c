// The commands that add, remove and adjust devices.

#include <fmt/format.h>

#include "plotd/client.hpp"
#include "plotd/clients/plotctl/commands.hpp"
#include "plotd/clients/plotctl/print.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/device_uri.hpp"

namespace plotd::cli {
namespace {

// The daemon has another working folder than the user.
std::string from_here(const std::string& path) {
    return path.starts_with("~/") ? path
                                  : std::filesystem::absolute(path).lexically_normal().string();
}

void make_model_absolute(Options& options) {
    if (const auto model = options.find("model");
        model != options.end() && model->second.ends_with(".toml")) {
        model->second = from_here(model->second);
    }
}

void print_settings(const DeviceReport& device) {
    std::vector<std::vector<std::string>> rows{
        {"SETTING", "VALUE", "FROM", "IN MID-PLOT", "MAY BE"}};
    for (const Setting& setting : device.settings) {
        rows.push_back({setting.key, setting.value, setting.source, setting.is_live ? "yes" : "",
                        setting.values});
    }
    if (device.settings.empty()) {
        fmt::print("{} has no settings.\n", printable(device.name));
    } else {
        print_table(rows);
    }
}

}  // namespace

int run_set(const Arguments& arguments) {
    DeviceRequest request = arguments.device_request;
    make_model_absolute(request.settings);
    const auto port = request.settings.find("port");
    const bool moves = port != request.settings.end();
    if (moves && !port->second.empty() && port->second.find("://") == std::string::npos) {
        port->second = from_here(port->second);
    }
    const DeviceReport device =
        connect(arguments.socket).set(request.device, request.settings, request.resets);
    if (arguments.json) {
        print_json(device);
    } else if (request.settings.empty()) {
        print_settings(device);
    } else {
        std::vector<std::string> changed;
        if (moves) {
            changed.push_back("port=" + DeviceUri::parse(device.uri).target);
        }
        for (const Setting& setting : device.settings) {
            if (request.settings.contains(setting.key)) {
                changed.push_back(setting.key + '=' + setting.value);
            }
        }
        fmt::print("{}: {}{}\n", printable(device.name), printable(join(changed, " ")),
                   device.state == "plotting" ? ", from the next stroke on" : "");
    }
    return 0;
}

int run_add(const Arguments& arguments) {
    const DeviceRequest& request = arguments.device_request;
    DeviceUri uri = DeviceUri::parse(request.uri);
    const bool is_card =
        uri.driver == "scope" && (uri.target == "audio" || uri.target.starts_with("audio/"));
    if (!uri.target.empty() && uri.target.find("://") == std::string::npos && !is_card) {
        uri.target = from_here(uri.target);
    }
    make_model_absolute(uri.options);
    const DeviceReport device =
        connect(arguments.socket).add(request.device, to_string(uri), request.is_default);
    if (arguments.json) {
        print_json(device);
    } else {
        fmt::print("{} is {}{}{}\n", printable(device.name), device.state,
                   device.note.empty() ? "" : ": ", printable(device.note));
    }
    return 0;
}

int run_machine(const Arguments& arguments) {
    const auto device = connect(arguments.socket).ask<DeviceReport>(arguments.device_request);
    if (arguments.json) {
        print_json(device);
        return 0;
    }
    fmt::print("{}: its machine {}\n", printable(device.name),
               device.machine_name.empty() ? "has no name"
                                           : "is called " + printable(device.machine_name));
    if (device.job != 0 && device.state == "held") {
        fmt::print("`plotctl resume {}` carries on.\n", device.job);
    }
    return 0;
}

int run_device_change(const Arguments& arguments) {
    const auto list = connect(arguments.socket).ask<DeviceList>(arguments.device_request);
    if (arguments.json) {
        print_json(list);
    }
    return 0;
}

}  // namespace plotd::cli
