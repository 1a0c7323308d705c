#include "plotd/daemon/web/device_overview.hpp"

namespace plotd::web {
namespace {

std::vector<std::string> orders_for(const Machine& machine, const MachineKnowledge& known,
                                    bool can_be_removed) {
    const MachineDevice& device = *known.device;
    const bool is_free = machine.takes_orders();
    const bool listens = is_free && (known.is_unreachable || !machine.offline_reason());
    const bool can_move = listens && !known.is_in_doubt;
    const auto all = std::to_array<std::pair<const char*, bool>>({
        {"connect", listens && !known.carriage},
        {"pen-up", listens},
        {"pen-down", listens},
        {"jog", can_move},
        {"trace", can_move},
        {"home", can_move || (listens && device.has_switches())},
        {"origin", listens && device.can_set_origin()},
        {"corner", listens && device.can_set_origin()},
        {"motors-off", listens && device.can_release_motors()},
        {"remove", is_free && can_be_removed},
    });
    std::vector<std::string> orders;
    for (const auto& [order, is_taken] : all) {
        if (is_taken) {
            orders.emplace_back(order);
        }
    }
    return orders;
}

}  // namespace

DeviceOverview DeviceOverview::of(const DeviceRegistry& registry) {
    DeviceOverview overview{registry.list_devices().devices};
    const std::shared_ptr<const DeviceTable> table = registry.table();
    for (const NamedDevice& named : table->all()) {
        const std::shared_ptr<Machine> machine = registry.find_machine(named.name);
        if (!machine) {
            continue;
        }
        const MachineKnowledge known = machine->knowledge();
        const Size page = known.device->default_page();
        overview.machines.push_back(
            {named.name,
             known.carriage ? std::vector{known.carriage->x, known.carriage->y}
                            : std::vector<double>(),
             known.is_in_doubt, known.device->has_unhomed_z_pen(page), known.device->has_switches(),
             known.pen_speed, known.pen_height,
             orders_for(*machine, known,
                        named.is_added && !registry.has_unfinished_jobs(named.name)),
             scene_of(known.device, page)});
    }
    return overview;
}

}  // namespace plotd::web
