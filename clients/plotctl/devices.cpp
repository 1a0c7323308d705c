// The commands that add, remove and adjust devices.

#include <fmt/format.h>

#include "plotd/client.hpp"
#include "plotd/clients/plotctl/commands.hpp"
#include "plotd/clients/plotctl/print.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/base/units.hpp"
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
    device.settings.empty() ? fmt::print("{} has no settings.\n", printable(device.name))
                            : print_table(rows);
}

// `up` less `down`; 0 if they are no numbers, as with a pen that is worked by lines of G-code.
double lift_of(const DeviceReport& device) {
    const auto up = std::ranges::find(device.settings, "up", &Setting::key);
    const auto down = std::ranges::find(device.settings, "down", &Setting::key);
    if (up == device.settings.end() || down == device.settings.end()) {
        return 0;
    }
    try {
        return parse_length(up->value) - parse_length(down->value);
    } catch (const Error&) {
        return 0;
    }
}

}  // namespace

int run_set(const Arguments& arguments) {
    DeviceRequest request = arguments.device_request;
    make_model_absolute(request.settings);
    Client client = connect(arguments.socket);
    const bool sets_one_height =
        request.settings.contains("up") != request.settings.contains("down");
    const double lift = sets_one_height ? lift_of(client.set(request.device, {}, false)) : 0;
    const DeviceReport device = client.set(request.device, request.settings, request.resets);
    if (lift * lift_of(device) < 0) {
        print_warnings(
            {"`up` and `down` have passed each other, so the pen now moves the other way. Check "
             "with `plotctl pen up` that it leaves the paper."});
    }
    if (arguments.json) {
        print_json(device);
    } else if (request.settings.empty()) {
        print_settings(device);
    } else {
        std::vector<std::string> changed;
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

int run_device_change(const Arguments& arguments) {
    const auto list = connect(arguments.socket).ask<DeviceList>(arguments.device_request);
    if (arguments.json) {
        print_json(list);
    }
    return 0;
}

}  // namespace plotd::cli
