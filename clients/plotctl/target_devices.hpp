// What plotctl needs to know of the devices that a job goes to.
#pragma once

#include <string>
#include <vector>

#include "plotd/protocol/geometry/points.hpp"
#include "plotd/protocol/reply.hpp"

namespace plotd::cli {

class TargetDevices {
public:
    // With no names, the target is the default device. Unknown names are left for the daemon to
    // refuse.
    TargetDevices(std::vector<DeviceReport> all, const std::vector<std::string>& names);

    bool has_machine() const;

    // The first device is a scope, or records for one.
    bool starts_with_screen() const;

    // The page that the daemon gives a job that names none.
    Size default_page(const std::optional<Rect>& viewport) const;

    // The first of the named devices that exists, or null if none does.
    const DeviceReport* first() const { return chosen_.empty() ? nullptr : &chosen_.front(); }

    // For a job that names no device and so is only recorded; empty if there is no machine to
    // choose.
    std::string hint_of_machines() const;

private:
    std::vector<DeviceReport> all_;
    std::vector<DeviceReport> chosen_;
    bool is_default_;
};

}  // namespace plotd::cli
