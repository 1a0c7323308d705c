#include "plotd/clients/plotctl/target_devices.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/geometry/notation.hpp"

namespace plotd::cli {

TargetDevices::TargetDevices(std::vector<DeviceReport> all, const std::vector<std::string>& names)
    : all_(std::move(all)), is_default_(names.empty()) {
    std::ranges::copy_if(all_, std::back_inserter(chosen_), [&](const DeviceReport& device) {
        return is_default_ && device.is_default;
    });
    for (const std::string& name : names) {
        std::ranges::copy_if(all_, std::back_inserter(chosen_), [&](const DeviceReport& device) {
            return lowercase(device.name) == lowercase(name);
        });
    }
}

bool TargetDevices::has_machine() const {
    return std::ranges::any_of(chosen_, &DeviceReport::is_machine);
}

bool TargetDevices::starts_with_screen() const {
    return first() != nullptr && first()->has_screen;
}

Size TargetDevices::default_page(const std::optional<Rect>& viewport) const {
    if (viewport && starts_with_screen()) {
        return {viewport->width(), viewport->height()};
    }
    return first() == nullptr || first()->page == unknown_page ? Size{210, 297}
                                                               : parse_size(first()->page);
}

std::string TargetDevices::hint_of_machines() const {
    std::vector<std::string> flags;
    for (const DeviceReport& device : all_) {
        if (device.is_machine) {
            flags.push_back("-d " + printable(device.name));
        }
    }
    if (!is_default_ || flags.empty() || first() == nullptr || first()->name != "svg") {
        return "";
    }
    return fmt::format(
        "this goes to the {} recorder, which is the default device. To plot it, add {}",
        printable(first()->name), join(flags, " or "));
}

}  // namespace plotd::cli
