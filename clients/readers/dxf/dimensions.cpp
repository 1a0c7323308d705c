// Dimensions. Most files hold their finished pictures, and the others are drawn from their points.
#include <numbers>

#include "plotd/clients/readers/dxf/dimension_style.hpp"
#include "plotd/clients/readers/dxf/entities.hpp"
#include "plotd/clients/readers/dxf/paragraphs.hpp"

namespace plotd::dxf {
namespace {

Position halfway(Position a, Position b) {
    return {(a.x + b.x) / 2, (a.y + b.y) / 2};
}

// How far the vector goes in that direction.
double part_along(Position v, double degrees) {
    return svg::cross(v, polar(degrees + 90, 1));
}

// The same line's angle, such that text along it is not upside down.
double readable(double degrees) {
    return degrees - 180 * std::ceil((degrees - 90 - 1e-6) / 180);
}

// Everything is worked out in the dimension's own plane.
class DimensionDrawer {
public:
    DimensionDrawer(Gatherer& gatherer, const Entity& entity, const Setting& setting)
        : gatherer_(gatherer),
          entity_(entity),
          style_(gatherer, entity),
          setting_(setting.within(plane_of(entity.point(210)) *
                                  Matrix::translation({0, 0, entity.number(31)}))),
          line_(style_.coloured(dim::line_colour, setting_)) {}

    // False for a kind that is not known.
    bool draw() {
        enum : int { rotated, aligned, two_lines, diameter, radius, three_points, ordinate };
        if (entity_.type() == "ARC_DIMENSION") {
            draw_angle(point(15), point(13), point(14), point(10), true);
        } else if (entity_.type() == "LARGE_RADIAL_DIMENSION") {
            draw_jogged_radius();
        } else if (const int kind = entity_.flags(70) & 15; kind == rotated || kind == aligned) {
            draw_length(kind == rotated ? entity_.number(50) : degrees_of(point(14) - point(13)));
        } else if (kind == diameter || kind == radius) {
            draw_across_circle(kind == diameter);
        } else if (kind == three_points) {
            draw_angle(point(15), point(13), point(14), point(10), false);
        } else if (kind == ordinate) {
            draw_ordinate();
        } else {
            return kind == two_lines && draw_angle_between_lines();
        }
        return true;
    }

private:
    // Points 11 and 16 are given in the dimension's plane, and the others in the world.
    Position point(int code) const {
        return code == 11 || code == 16
                   ? flat(entity_.point(code))
                   : seen(into_plane_of(entity_.point(210)), entity_.point(code));
    }

    void add(Path path, const Setting& setting) {
        gatherer_.add_line(transformed(std::move(path), from_above(setting.to_page)), setting);
    }

    void add_extension(Position from, Position to, const DimensionVariable& suppression) {
        const double degrees = degrees_of(to - from);
        const double offset = style_.size(dim::extension_offset);
        if (style_.number(suppression) == 0 && length_of(to - from) > offset) {
            add(through({from + polar(degrees, offset),
                         to + polar(degrees, style_.size(dim::extension_overshoot))}),
                style_.coloured(dim::extension_colour, setting_));
        }
    }

    // Arrows that have no room between the ends point at them from outside.
    void add_arrow(Position tip, double outward, double room, bool is_second) {
        const Arrowhead arrow = style_.arrowhead(is_second);
        const bool is_outside = arrow.name.empty() && room < 2 * arrow.size;
        if (const double tail = is_outside
                                    ? 2 * arrow.size
                                    : (arrow.name.empty() ? 0 : style_.size(dim::line_overshoot));
            tail > 0) {
            add(through({tip, tip + polar(outward, tail)}), line_);
        }
        arrow.add_to(gatherer_, tip, outward + (is_outside ? 180 : 0), line_);
    }

    // The figure is drawn last, and wipes out the line behind it. `usual` is a point of the line.
    void add_figure(const std::string& measured, Position usual, double along) {
        std::string text(entity_.text(1));
        if (const std::size_t place = text.find("<>"); place != std::string::npos) {
            text.replace(place, 2, measured);
        }
        text = text.empty() ? measured : text;
        const Setting own = style_.coloured(dim::text_colour, setting_);
        const SetText set = set_text(gatherer_, text, style_.text_look(), {.anchor = 5}, own);
        const double gap = style_.size(dim::text_gap);
        const bool is_above = style_.number(dim::text_above) != 0;
        const double degrees = entity_.number(53) != 0
                                   ? entity_.number(53)
                                   : (style_.number(dim::text_level) != 0 ? 0 : readable(along));
        const Position middle =
            point(11) != Position{}
                ? point(11)
                : usual + polar(readable(along) + 90,
                                is_above ? std::abs(gap) + set.box.height() / 2 : 0);
        const Affine to_page = from_above(own.to_page) * Affine::rotation(degrees, middle);
        if (!is_above && !set.parts.empty()) {
            gatherer_.add(Mark::Kind::wipe, transformed(set.border(std::abs(gap)), to_page), own);
        }
        if (gap < 0 && !set.parts.empty()) {
            gatherer_.add_line(transformed(set.border(-gap), to_page), own);
        }
        set.add_to(gatherer_, to_page, own);
    }

    void draw_length(double degrees) {
        const Position along = polar(degrees, 1);
        const Position lean =
            polar(degrees + (entity_.number(52) != 0 ? entity_.number(52) : 90), 1);
        const auto foot = [&](Position from) {
            const double slant = svg::cross(along, lean);
            const double reach =
                std::abs(slant) > 1e-6 ? svg::cross(along, point(10) - from) / slant : 0;
            return from + Position{lean.x * reach, lean.y * reach};
        };
        const Position first = foot(point(13));
        const Position second = foot(point(14));
        const double length = length_of(second - first);
        add_extension(point(13), first, dim::no_first_extension);
        add_extension(point(14), second, dim::no_second_extension);
        add(through({first, second}), line_);
        add_arrow(first, degrees_of(first - second), length, false);
        add_arrow(second, degrees_of(second - first), length, true);
        add_figure(style_.length_text(length, ""), halfway(first, second), degrees);
    }

    // 15 is on the circle, and 10 is its centre or the far side.
    void draw_across_circle(bool is_diameter) {
        const Position near = point(15);
        const Position far = point(10);
        const double length = length_of(near - far);
        const double degrees = degrees_of(near - far);
        const double beyond = point(11) != Position{} ? part_along(point(11) - near, degrees) : 0;
        add(through({far, near + polar(degrees, std::max(beyond, 0.0))}), line_);
        add_arrow(near, degrees, length, false);
        if (is_diameter) {
            add_arrow(far, degrees + 180, length, true);
        }
        add_figure(style_.length_text(length, is_diameter ? "%%c" : "R"), halfway(near, far),
                   degrees);
    }

    // The line goes from the circle at 15, by a jog about 14, to a stand-in for the centre at 13.
    void draw_jogged_radius() {
        const Position tip = point(15);
        const double degrees = degrees_of(tip - point(10));
        const auto level_with_jog = [&](Position from) {
            return from + polar(degrees, part_along(point(14) - from, degrees));
        };
        const Position jog =
            polar(degrees, length_of(level_with_jog(tip) - level_with_jog(point(13))) / 2);
        add(through({tip, level_with_jog(tip) - jog, level_with_jog(point(13)) + jog, point(13)}),
            line_);
        style_.arrowhead(false).add_to(gatherer_, tip, degrees, line_);
        add_figure(style_.length_text(length_of(tip - point(10)), "R"), halfway(tip, point(14)),
                   degrees);
    }

    // Two arcs lie between the arms. This draws the arc that passes through `on_arc`.
    void draw_angle(Position centre, Position first, Position second, Position on_arc,
                    bool is_length) {
        const auto sweep_to = [&](Position to) {
            return sweep_between(degrees_of(first - centre), degrees_of(to - centre));
        };
        if (sweep_to(on_arc) > sweep_to(second) + 1e-6 && sweep_to(on_arc) < 360) {
            std::swap(first, second);
        }
        const double radius = length_of(on_arc - centre);
        const double start = degrees_of(first - centre);
        const double sweep = sweep_to(second);
        const double radians = sweep * std::numbers::pi / 180;
        const auto at = [&](double degrees) { return centre + polar(degrees, radius); };
        add_extension(first, at(start), dim::no_first_extension);
        add_extension(second, at(start + sweep), dim::no_second_extension);
        add(circle_at(centre, radius, start, sweep), line_);
        add_arrow(at(start), start - 90, radius * radians, false);
        add_arrow(at(start + sweep), start + sweep + 90, radius * radians, true);
        add_figure(is_length ? style_.length_text(length_of(first - centre) * radians, "")
                             : style_.angle_text(sweep),
                   at(start + sweep / 2), start + sweep / 2 + 90);
    }

    // The lines run from point 13 to 14 and from 15 to 10. Of their four angles, this draws the
    // angle that holds point 16.
    bool draw_angle_between_lines() {
        const Position one = point(14) - point(13);
        const Position other = point(10) - point(15);
        const double turn = svg::cross(one, other);
        if (std::abs(turn) <= 1e-9 * length_of(one) * length_of(other)) {
            return false;
        }
        const double share = svg::cross(point(15) - point(13), other) / turn;
        const Position centre = point(13) + Position{one.x * share, one.y * share};
        const Position to_arc = point(16) - centre;
        // The point of the line, on the arc's side of the centre, that is nearest to the arc.
        const auto arm = [&](Position a, Position b, double side) {
            const double degrees = degrees_of(b - a) + (side < 0 ? 180 : 0);
            const auto reach = [&](Position p) { return part_along(p - centre, degrees); };
            const double nearest = std::clamp(length_of(to_arc), std::min(reach(a), reach(b)),
                                              std::max(reach(a), reach(b)));
            return centre + polar(degrees, std::max(nearest, 1e-3 * length_of(to_arc)));
        };
        draw_angle(centre, arm(point(13), point(14), svg::cross(to_arc, other) / turn),
                   arm(point(15), point(10), svg::cross(one, to_arc) / turn), point(16), false);
        return true;
    }

    // It gives the x or the y of 13, from the origin at 10, at the end of a leader to 14.
    void draw_ordinate() {
        const bool is_x = (entity_.flags(70) & 64) != 0;
        const double across = (is_x ? 0 : 90) - entity_.number(51);
        const Position feature = point(13);
        const Position end = point(14);
        const double outward = across + (part_along(end - feature, across + 90) < 0 ? -90 : 90);
        const double length = part_along(end - feature, outward);
        add(through(
                {feature + polar(outward, std::min(style_.size(dim::extension_offset), length / 3)),
                 feature + polar(outward, length / 3), end - polar(outward, length / 3), end}),
            style_.coloured(dim::extension_colour, setting_));
        add_figure(style_.length_text(std::abs(part_along(feature - point(10), across)), ""),
                   end + polar(outward, 2 * style_.text_look().height), outward);
    }

    Gatherer& gatherer_;
    const Entity& entity_;
    DimensionStyle style_;
    Setting setting_;
    Setting line_;
};

}  // namespace

void add_dimension(Gatherer& gatherer, const Entity& dimension, const Setting& setting) {
    const Block* const block = gatherer.document.block(dimension.text(2));
    if (block != nullptr && !block->entities.empty()) {
        return gatherer.add_block(
            *block, setting.within(Matrix::translation(dimension.point(12) + block->base)));
    }
    const bool has_points = dimension.find(13) != nullptr || dimension.find(15) != nullptr;
    if (!has_points || !DimensionDrawer(gatherer, dimension, setting).draw()) {
        gatherer.lose("dimensions with neither a picture nor the points for one are left out",
                      setting);
    }
}

}  // namespace plotd::dxf
