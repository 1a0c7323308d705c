#include "plotd/daemon/web/beds.hpp"

namespace plotd::web {
namespace {

std::vector<double> numbers_of(const Matrix& matrix) {
    const auto& m = matrix.rows;
    return {m[0][0], m[1][0], m[0][1], m[1][1], m[0][3], m[1][3]};
}

std::vector<double> numbers_of(const Rect& rect, const Matrix& matrix = {}) {
    if (!rect.has_area()) {
        return {0, 0, 0, 0};
    }
    const Point a = matrix * Point{rect.left, rect.top};
    const Point b = matrix * Point{rect.right, rect.bottom};
    return {std::min(a.x, b.x), std::min(a.y, b.y), std::max(a.x, b.x), std::max(a.y, b.y)};
}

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
        orders.insert(orders.end(), is_taken ? 1 : 0, order);
    }
    return orders;
}

}  // namespace

std::optional<BedScene> scene_of(const AnyDevice& device, Size page,
                                 const std::optional<PageMapping>& mapping) {
    const std::optional<PlotterTraits> plotter = device->plotter(page);
    if (!plotter) {
        return std::nullopt;
    }
    const Matrix& to_bed = plotter->to_corner;
    const PagePoint home = device->motion(page).value().home;
    const Point origin = to_bed * Point{home.x, home.y};
    BedScene scene{.page_to_bed = numbers_of(mapping ? to_bed * mapping->matrix : to_bed),
                   .outline = numbers_of(plotter->bed, to_bed),
                   .reach = numbers_of(device->reach(page).value_or(plotter->bed), to_bed),
                   .origin = {origin.x, origin.y},
                   .drawn = numbers_of(mapping ? mapping->reach : device->reach_on(page)),
                   .has_one_pen = plotter->has_one_pen,
                   .has_heights = plotter->heights.has_value()};
    if (const auto machine = device.as_machine()) {
        scene.axes_to_bed = numbers_of(to_bed * rigid_inverse(machine->placement(page).to_axes));
        scene.is_known = machine->knows_size();
    }
    return scene;
}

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
