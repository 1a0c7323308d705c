#include "plotd/daemon/devices/device_checks.hpp"

#include <fmt/format.h>

#include "plotd/drivers/table.hpp"
#include "plotd/protocol/base/decimal.hpp"
#include "plotd/protocol/geometry/notation.hpp"

namespace plotd {
namespace {

std::optional<PenHeights> heights_of(const Device& device) {
    const std::optional<PlotterTraits> plotter = device.plotter(device.default_page());
    return plotter ? plotter->heights : std::nullopt;
}

bool are_opposed(const PenHeights& a, const PenHeights& b) {
    return (a.up - a.down) * (b.up - b.down) <= 0;
}

bool is_same_in(const Options& a, const Options& b, std::initializer_list<const char*> keys) {
    return std::ranges::all_of(keys, [&](const char* key) {
        return (a.contains(key) ? a.at(key) : "") == (b.contains(key) ? b.at(key) : "");
    });
}

// The heights that the device would have with the `up` and `down` of `before`. Nothing if those do
// not suit its other options.
std::optional<PenHeights> heights_with(DeviceUri uri, const Options& before,
                                       const std::filesystem::path& profile_folder) try {
    for (const char* key : {"up", "down"}) {
        uri.options.erase(key);
        if (before.contains(key)) {
            uri.options[key] = before.at(key);
        }
    }
    const AnyDevice device = make_device(uri, profile_folder, true);
    return heights_of(*device);
} catch (const Error&) {
    return std::nullopt;
}

}  // namespace

void DeviceChange::check_heights() const {
    const std::optional<PenHeights> wanted = heights_of(*next.device);
    if (!machine || !wanted) {
        return;
    }
    const std::optional<PenHeights> now = heights_of(*machine->known_device(Machine::Query::never));
    if (!now || (wanted->up == now->up && wanted->down == now->down)) {
        return;
    }
    if (old.uri.driver == next.uri.driver &&
        is_same_in(old.uri.options, next.uri.options, {"pen", "model", "z-range", "endstops"})) {
        PenHeights{wanted->up, wanted->down, now->lowest, now->highest}.check();
    }
    if (machine->job_under_way() != 0 && are_opposed(*wanted, *now)) {
        throw Error(fmt::format("with up={} and down={} the pen would not lift between strokes",
                                wanted->up, wanted->down));
    }
}

std::shared_ptr<const MachineDevice> DeviceChange::with_known_size() const {
    const std::shared_ptr<const MachineDevice> device = next.device.as_machine();
    const auto offset = next.uri.options.find("offset");
    const bool is_asked =
        device && !device->knows_size() && machine && offset != next.uri.options.end();
    return is_asked ? machine->known_device(Machine::Query::never)
                          ->with_paper_at(parse_offset(offset->second))
                    : device;
}

void check_lift_direction(const NamedDevice& next, Options before, const Options& named,
                          const std::filesystem::path& profile_folder) {
    const std::optional<PenHeights> wanted = heights_of(*next.device);
    if (!wanted || named.contains("up") == named.contains("down")) {
        return;
    }
    // The heights of another kind of lift say nothing of this one's.
    if (!is_same_in(before, next.uri.options, {"pen", "model"})) {
        before.clear();
    }
    const std::optional<PenHeights> now = heights_with(next.uri, before, profile_folder);
    if (now && are_opposed(*wanted, *now)) {
        const bool is_up = named.contains("up");
        throw OptionError(
            is_up ? "up" : "down",
            fmt::format("{} would pass `{}`, which is {}, so the pen would lift where it should "
                        "draw. If that is how this pen works, give both together: up={} down={}",
                        decimal(is_up ? wanted->up : wanted->down), is_up ? "down" : "up",
                        decimal(is_up ? wanted->down : wanted->up), decimal(wanted->up),
                        decimal(wanted->down)));
    }
}

bool misses_paper(const std::shared_ptr<const MachineDevice>& device) {
    return device && device->knows_size() && !device->reach_on(device->default_page()).has_area();
}

void check_paper(const std::shared_ptr<const MachineDevice>& device) {
    if (misses_paper(device)) {
        throw OptionError("offset", fmt::format("would put the paper beyond the bed of {} mm",
                                                to_string(device->default_page())));
    }
}

}  // namespace plotd
