#include "plotd/clients/readers/svg/text_path.hpp"

#include "plotd/clients/readers/svg/path_data.hpp"
#include "plotd/clients/readers/svg/shapes.hpp"

namespace plotd::svg {

TextPath TextPaths::read(const Element& text_path, const LengthBasis& basis, Warnings& warnings) {
    Path own;
    parse_path_data(text_path.node.attribute("path").value(), own);
    const Element* const shape = document_.find(document_.href(text_path));
    const TextPath::Pieces pieces =
        own.empty() && shape != nullptr ? pieces_of(*shape, basis, warnings) : pieces_of(own);
    LengthBasis along = basis;
    along.viewport.width = pieces->empty() ? 0 : pieces->back().end;
    return {pieces, LengthAttributes{text_path, along, warnings}.get("startOffset", Axis::x)};
}

TextPath::Pieces TextPaths::pieces_of(const Path& path) const {
    std::vector<TextPath::Piece> pieces;
    double length = 0;
    for_each_polyline(path, 1e-5, [&](std::span<const PagePoint> points) {
        document_.budget().keep(points.size() * sizeof(TextPath::Piece));
        for (std::size_t i = 1; i < points.size(); ++i) {
            if (const double step = distance(points[i - 1], points[i]); step > 0) {
                pieces.push_back({length += step, points[i - 1], points[i]});
            }
        }
    });
    return std::make_shared<const std::vector<TextPath::Piece>>(std::move(pieces));
}

TextPath::Pieces TextPaths::pieces_of(const Element& shape, const LengthBasis& basis,
                                      Warnings& warnings) {
    // Paths that are quick to read again are not worth their memory.
    constexpr std::size_t most_read_again = 1024;
    // The text's own font size means nothing to path data.
    const std::pair key{&shape, std::array{basis.viewport.width, basis.viewport.height,
                                           shape.tag == Tag::path ? 0 : basis.font_size}};
    if (const auto known = long_paths_.find(key); known != long_paths_.end()) {
        return known->second;
    }
    Path path;
    read_shape({shape, basis, warnings}, path);
    if (!path.transform(cascade_.style_of(shape, {}, basis).transform.value_or(Affine{}))) {
        path.clear();
    }
    TextPath::Pieces pieces = pieces_of(path);
    if (pieces->size() + path.nodes().size() > most_read_again) {
        long_paths_.emplace(key, pieces);
    }
    return pieces;
}

std::optional<Affine> TextPath::frame_at(double along) const {
    const auto piece = std::ranges::lower_bound(*pieces, along, {}, &Piece::end);
    if (along < 0 || piece == pieces->end()) {
        return std::nullopt;
    }
    const double length = distance(piece->from, piece->to);
    const Position ahead{(piece->to.x - piece->from.x) / length,
                         (piece->to.y - piece->from.y) / length};
    const PagePoint at = between(piece->to, piece->from, (piece->end - along) / length);
    return Affine{ahead.x, ahead.y, -ahead.y, ahead.x, at.x, at.y};
}

}  // namespace plotd::svg
