#include "plotd/protocol/own_page.hpp"

#include "plotd/protocol/geometry/notation.hpp"

namespace plotd {
namespace {

constexpr double least_side_mm = 1;

Matrix scaled_and_turned(const JobOptions& options) {
    return Matrix::rotation(options.rotation) * Matrix::scaling({options.scale, options.scale, 1});
}

Matrix then_mirrored(const Matrix& matrix, const JobOptions& options, Size page) {
    return options.mirrors ? Matrix::affine(-1, 0, 0, 1, page.width, 0) * matrix : matrix;
}

Matrix shifting(PagePoint by) {
    return Matrix::translation({by.x, by.y, 0});
}

Rect own_area(const JobOptions& options) {
    return Rect::of(*options.own_page)
        .grown(options.own_edge == OwnEdge::ink ? -spare_round_ink : 0);
}

// The bounds of a single line make no page, so a thin drawing lies in the middle of a wider one.
Rect thickened(const Rect& own, const JobOptions& options) {
    if (options.own_edge != OwnEdge::ink) {
        return own;
    }
    const double x = std::max(0.0, least_side_mm - own.width()) / 2;
    const double y = std::max(0.0, least_side_mm - own.height()) / 2;
    return {own.left - x, own.top - y, own.right + x, own.bottom + y};
}

}  // namespace

Rect transformed(const Rect& area, const Matrix& matrix) {
    Rect bounds = Rect::none();
    for (const double x : {area.left, area.right}) {
        for (const double y : {area.top, area.bottom}) {
            const Point corner = matrix * Point{x, y};
            bounds.include({corner.x, corner.y});
        }
    }
    return bounds;
}

// A page that only bounds the ink has no room for a margin, so it is given some.
Size following_page(const JobOptions& options) {
    const Rect area =
        transformed(thickened(Rect::of(*options.own_page), options), scaled_and_turned(options));
    const bool needs_room = options.own_edge == OwnEdge::ink && !options.fit;
    const double room = needs_room ? 2 * options.margin : 0;
    return {std::max(area.width() + room, min_page_mm),
            std::max(area.height() + room, min_page_mm)};
}

std::optional<PagePoint> shift_to_origin(const JobOptions& options, Size page) {
    if (!options.kept_origin || !options.own_page) {
        return std::nullopt;
    }
    const Rect paper = Rect::of(page);
    const Rect own = own_area(options);
    const PagePoint exact{-options.kept_origin->x, page.height - options.kept_origin->y};
    if (transformed(own, shifting(exact)).intersection(paper.grown(spare_round_ink)).is_empty()) {
        return std::nullopt;
    }
    const PagePoint shift{std::min(std::max(exact.x, -own.left), page.width - own.right),
                          std::min(std::max(exact.y, -own.top), page.height - own.bottom)};
    const auto lies_on_page = [&](const Matrix& matrix) {
        return paper.grown(spare_round_ink).contains(transformed(own, matrix * shifting(shift)));
    };
    const bool stays =
        lies_on_page({}) && (options.measures() || lies_on_page(scaled_and_turned(options)));
    return stays ? std::optional(shift) : std::nullopt;
}

Arrangement arrange(const JobOptions& options, Size page) {
    const Matrix turn = scaled_and_turned(options);
    std::optional<Rect> crop = options.crop;
    if (options.own_edge == OwnEdge::open || !options.own_page) {
        return {crop, then_mirrored(turn, options, page)};
    }
    if (const std::optional<PagePoint> shift = shift_to_origin(options, page)) {
        if (crop) {
            crop = transformed(*crop, shifting({-shift->x, -shift->y}));
        }
        return {crop, then_mirrored(turn * shifting(*shift), options, page)};
    }
    const Rect own = own_area(options);
    if (options.own_edge == OwnEdge::cut) {
        crop = own.intersection(crop.value_or(own));
    }
    if (page == options.own_page && !options.lays_out()) {
        return {crop, {}};
    }
    const Rect turned = transformed(thickened(own, options), turn);
    return {crop, then_mirrored(shifting({-turned.left, -turned.top}) * turn, options, page)};
}

}  // namespace plotd
