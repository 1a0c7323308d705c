#include "plotd/clients/readers/svg/markers.hpp"

#include <numbers>

namespace plotd::svg {
namespace {

// A control point may lie on its vertex, so the next few nodes are tried.
std::optional<double> heading_at(Subpath subpath, std::ptrdiff_t index, std::ptrdiff_t step) {
    const bool is_closed = subpath.back().role == Role::close;
    const std::ptrdiff_t last = std::ssize(subpath) - 1;
    for (std::ptrdiff_t away = 1; away <= std::min<std::ptrdiff_t>(4, last); ++away) {
        const std::ptrdiff_t other =
            is_closed ? (index + step * away + last) % last : index + step * away;
        if (other >= 0 && other <= last && subpath[other].at != subpath[index].at) {
            const Position way = step > 0 ? subpath[other].at - subpath[index].at
                                          : subpath[index].at - subpath[other].at;
            return std::atan2(way.y, way.x) * 180 / std::numbers::pi;
        }
    }
    return std::nullopt;
}

}  // namespace

std::vector<MarkerPlace> marker_places(const Path& path) {
    std::vector<MarkerPlace> places;
    path.for_each_subpath([&](Subpath subpath) {
        for (std::ptrdiff_t i = 0; i < std::ssize(subpath); ++i) {
            if (subpath[i].role == Role::control || subpath[i].is_inside_arc) {
                continue;
            }
            const std::optional<double> in = heading_at(subpath, i, -1);
            const std::optional<double> out = heading_at(subpath, i, 1);
            places.push_back({subpath[i].at, in && out ? *in + std::remainder(*out - *in, 360) / 2
                                                       : in.value_or(out.value_or(0))});
        }
    });
    return places;
}

}  // namespace plotd::svg
