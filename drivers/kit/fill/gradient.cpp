#include "plotd/drivers/kit/fill/gradient.hpp"

#include <numbers>

#include "plotd/drivers/kit/fill/fill.hpp"
#include "plotd/protocol/base/error.hpp"

namespace plotd {

PlacedGradient::PlacedGradient(Gradient gradient, const Matrix& to_page)
    : gradient_(std::move(gradient)) {
    const std::vector<Gradient::Stop>& stops = gradient_.stops;
    const auto is_in_range = [](const Gradient::Stop& stop) {
        return std::min(stop.offset, stop.opacity) >= 0 && std::max(stop.offset, stop.opacity) <= 1;
    };
    if (stops.empty() || !std::ranges::all_of(stops, is_in_range) ||
        !std::ranges::is_sorted(stops, {}, &Gradient::Stop::offset)) {
        throw Error("a gradient needs stops, with rising offsets and opacities from 0 to 1");
    }
    from_page_ = affine_inverse(to_page * std::apply(Matrix::affine, gradient_.placement));
}

// For a radial gradient, it is that of the largest circle through the point, among those that pass
// evenly from the focus to the end.
double PlacedGradient::offset_at(PagePoint p) const {
    const Point own = from_page_ * Point{p.x, p.y};
    if (!gradient_.is_radial) {
        return own.x;
    }
    const auto [x, y, radius] = gradient_.focus;
    const double growth = 1 - radius;
    const double a = x * x + y * y - growth * growth;
    const double b = radius * growth - (own.x - x) * x - (own.y - y) * y;
    const double c = squared_distance({own.x, own.y}, {x, y}) - radius * radius;
    const double root = std::sqrt(b * b - a * c);
    return std::abs(a) < 1e-12 ? c / (2 * b) : std::max((b + root) / a, (b - root) / a);
}

Tint PlacedGradient::at(PagePoint p) const {
    double offset = offset_at(p);
    if (!std::isfinite(offset)) {
        offset = 1;
    } else if (gradient_.spread == Gradient::Spread::repeat) {
        offset -= std::floor(offset);
    } else if (gradient_.spread == Gradient::Spread::reflect) {
        offset = std::abs(std::remainder(offset, 2));
    }
    const std::vector<Gradient::Stop>& stops = gradient_.stops;
    const auto next = std::ranges::upper_bound(stops, offset, {}, &Gradient::Stop::offset);
    const Gradient::Stop& from = next == stops.begin() ? *next : *std::prev(next);
    const Gradient::Stop& to = next == stops.end() ? from : *next;
    const double share = &from == &to ? 0 : (offset - from.offset) / (to.offset - from.offset);
    return {Tint{channels_of(to.colour), share}.over(channels_of(from.colour)),
            std::lerp(from.opacity, to.opacity, share)};
}

std::optional<double> PlacedGradient::angle() const {
    const double radians = std::atan2(from_page_.rows[0][1], from_page_.rows[0][0]);
    return gradient_.is_radial || !std::isfinite(radians)
               ? std::nullopt
               : std::optional(radians * 180 / std::numbers::pi);
}

}  // namespace plotd
