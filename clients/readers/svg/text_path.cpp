#include "plotd/clients/readers/svg/text_path.hpp"

#include "plotd/clients/readers/svg/path_data.hpp"
#include "plotd/clients/readers/svg/shapes.hpp"

namespace plotd::svg {

TextPath::TextPath(const Element& text_path, const Document& document, Cascade& cascade,
                   const LengthBasis& basis, Warnings& warnings) {
    Path path;
    parse_path_data(text_path.node.attribute("path").value(), path);
    if (const Element* const shape = document.find(document.href(text_path));
        path.empty() && shape != nullptr) {
        read_shape({*shape, basis, warnings}, path);
        if (!path.transform(cascade.style_of(*shape, {}, basis).transform.value_or(Affine{}))) {
            path.clear();
        }
    }
    double length = 0;
    std::vector<PagePoint> points;
    const Rect hull = path.empty() ? Rect{} : path.bounds();
    path.for_each_subpath([&](Subpath subpath) {
        flatten(subpath, 1e-5 * (hull.width() + hull.height()) + 1e-300, points);
        for (std::size_t i = 1; i < points.size(); ++i) {
            if (const double step = distance(points[i - 1], points[i]); step > 0) {
                pieces_.push_back({length += step, points[i - 1], points[i]});
            }
        }
    });
    LengthBasis along = basis;
    along.viewport.width = length;
    start_offset_ = LengthAttributes{text_path, along, warnings}.get("startOffset", Axis::x);
}

std::optional<Affine> TextPath::frame_at(double along) const {
    const auto piece = std::ranges::lower_bound(pieces_, along, {}, &Piece::end);
    if (along < 0 || piece == pieces_.end()) {
        return std::nullopt;
    }
    const double length = distance(piece->from, piece->to);
    const Position ahead{(piece->to.x - piece->from.x) / length,
                         (piece->to.y - piece->from.y) / length};
    const PagePoint at = between(piece->to, piece->from, (piece->end - along) / length);
    return Affine{ahead.x, ahead.y, -ahead.y, ahead.x, at.x, at.y};
}

}  // namespace plotd::svg
