#include "plotd/drivers/table.hpp"

#include <fmt/format.h>

#include <array>

#include "plotd/protocol/base/spelling.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd {

// One line for each back end: the namespace in which its device.cpp defines `driver`. Their headers
// are not included, as they include this folder's.
#define PLOTD_BACK_ENDS(EACH) \
    EACH(ebb)                 \
    EACH(gcode)               \
    EACH(hpgl)                \
    EACH(null)                \
    EACH(plot)                \
    EACH(raster)              \
    EACH(scope)               \
    EACH(svg_recorder)        \
    EACH(vst)

#define PLOTD_DECLARE(name)     \
    namespace name {            \
    extern const Driver driver; \
    }
PLOTD_BACK_ENDS(PLOTD_DECLARE)

std::span<const Driver* const> drivers() {
#define PLOTD_ADDRESS(name) &name::driver,
    static constexpr std::array all{PLOTD_BACK_ENDS(PLOTD_ADDRESS)};
    return all;
}

const Driver& find_driver(std::string_view name) {
    std::vector<std::string_view> names;
    for (const Driver* const driver : drivers()) {
        if (driver->name == name) {
            return *driver;
        }
        names.push_back(driver->name);
    }
    throw Error(fmt::format("unknown driver {}{}; the drivers are {}", quote(name),
                            suggestion(name, names), join(names)));
}

AnyDevice make_device(const DeviceUri& uri, const std::filesystem::path& profile_folder,
                      bool was_machine) {
    const Driver& driver = find_driver(uri.driver);
    DeviceSetup setup{uri.target, TableReader(driver.options(), uri.options), profile_folder,
                      was_machine};
    AnyDevice device = driver.make(setup);
    setup.options.refuse_unknown();
    return device;
}

std::vector<Setting> settings_of(const DeviceUri& uri, const std::filesystem::path& profile_folder,
                                 bool was_machine) {
    const Driver& driver = find_driver(uri.driver);
    DeviceSetup setup{uri.target, TableReader(driver.options(), uri.options), profile_folder,
                      was_machine};
    driver.make(setup);
    std::vector<Setting> settings;
    for (const auto& [spec, value] : setup.options.values_read()) {
        const bool is_given = uri.options.contains(spec->name);
        const bool is_replaced = !is_given && uri.options.contains(spec->replaces);
        const char* const source =
            is_given ? "given"
                     : (setup.options.is_given(spec->name) && !is_replaced ? "preset" : "default");
        settings.push_back({std::string(spec->name), is_replaced ? "" : value.value_or(""), source,
                            spec->is_live, spec->describe_values()});
    }
    return settings;
}

}  // namespace plotd
