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
                   .has_one_pen = plotter->carousel.is_holder(),
                   .has_heights = plotter->heights.has_value(),
                   .has_blade = plotter->has_tool};
    if (const auto machine = device.as_machine()) {
        scene.axes_to_bed = numbers_of(to_bed * rigid_inverse(machine->placement(page).to_axes));
        scene.is_known = machine->knows_size();
    }
    return scene;
}

}  // namespace plotd::web
