#include "plotd/clients/readers/svg/dashes.hpp"

#include "plotd/clients/readers/kit/dasher.hpp"

namespace plotd::svg {

bool cut_into_dashes(const Path& path, const Style& style, double own_length, double tolerance,
                     const Budget& budget, Path& dashes) {
    constexpr double most_dashes_told_apart = 10;  // within the tolerance
    std::vector<PagePoint> points;
    double length = 0;
    path.for_each_subpath([&](Subpath subpath) {
        flatten(subpath, tolerance, points);
        for (std::size_t i = 1; i < points.size(); ++i) {
            length += distance(points[i - 1], points[i]);
        }
        budget.spend(2 * sizeof(PagePoint) * points.size() + style.dashes->size());
    });
    const double scale = own_length > 0 && length > 0 ? length / own_length : 1;
    std::vector<double> lengths = *style.dashes;
    std::ranges::for_each(lengths, [&](double& part) { part *= scale; });
    Dasher dasher(std::move(lengths));
    if (!std::isfinite(length) || dasher.dashes_in(tolerance) > most_dashes_told_apart ||
        !std::isfinite(style.dash_offset * scale)) {
        return false;
    }
    // Two nodes a dash, in an array that takes twice its size while it grows.
    budget.spend_about(dasher.dashes_in(length) * 4 * sizeof(Node));
    dashes.clear();
    path.for_each_subpath([&](Subpath subpath) {
        flatten(subpath, tolerance, points);
        dasher.restart(style.dash_offset * scale);
        for (std::size_t i = 1; i < points.size(); ++i) {
            dasher.line(points[i - 1], points[i], [&](Action action, PagePoint p) {
                action == Action::move ? dashes.move({p.x, p.y}) : dashes.line({p.x, p.y});
            });
        }
    });
    return true;
}

}  // namespace plotd::svg
