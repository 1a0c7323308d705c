#include "plotd/drivers/table.hpp"

#include <fmt/core.h>

#include <array>

#include "plotd/drivers/ebb/device.hpp"
#include "plotd/drivers/gcode/device.hpp"
#include "plotd/drivers/hpgl/device.hpp"
#include "plotd/drivers/null/device.hpp"
#include "plotd/drivers/plot/device.hpp"
#include "plotd/drivers/raster/device.hpp"
#include "plotd/drivers/scope/device.hpp"
#include "plotd/drivers/svg/device.hpp"
#include "plotd/drivers/vst/device.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd {
namespace {

struct Driver {
    std::string_view name;
    std::unique_ptr<Device> (*make)(DeviceSetup&);
};

constexpr auto drivers = std::to_array<Driver>({
    {"ebb", ebb::make_device},
    {"gcode", gcode::make_device},
    {"hpgl", hpgl::make_device},
    {"null", null::make_device},
    {"plot", plot::make_device},
    {"raster", raster::make_device},
    {"scope", scope::make_device},
    {"svg", svg_recorder::make_device},
    {"vst", vst::make_device},
});

}  // namespace

std::unique_ptr<Device> make_device(const DeviceUri& uri,
                                    const std::filesystem::path& profile_folder) {
    std::vector<std::string_view> names;
    for (const Driver& driver : drivers) {
        if (driver.name == uri.driver) {
            DeviceSetup setup{uri.target, OptionReader(uri.options), profile_folder};
            std::unique_ptr<Device> device = driver.make(setup);
            setup.options.refuse_unknown();
            return device;
        }
        names.push_back(driver.name);
    }
    throw Error(
        fmt::format("unknown driver {}; the drivers are {}", quote(uri.driver), join(names)));
}

}  // namespace plotd
