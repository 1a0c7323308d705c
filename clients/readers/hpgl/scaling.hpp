// HP-GL's coordinate systems: user units, plotter units, and the sheet.
#pragma once

#include <array>
#include "plotd/clients/readers/hpgl/scanner.hpp"
#include "plotd/protocol/geometry/points.hpp"

namespace plotd::hpgl_reader {

inline constexpr double units_a_mm = 40;

// Plotter units, y up, along the axes that RO has set.
struct Place {
    double x = 0;
    double y = 0;

    Place operator+(Place other) const { return {x + other.x, y + other.y}; }
    Place operator-(Place other) const { return {x - other.x, y - other.y}; }
    Place operator*(double factor) const { return {x * factor, y * factor}; }
    bool operator==(const Place&) const = default;
};

// Without PS it is that of a 7475A with A4 paper.
class Scaling {
public:
    // Each takes the instruction of that name, and throws Error for values that make no system.
    void set_plot_size(const Instruction& ps);
    void set_corners(const Instruction& ip, bool is_in_per_cent);
    void set_scale(const Instruction& sc);
    void set_rotation(const Instruction& ro);

    // All but the plot size.
    void initialise();

    Place limits() const { return quarter_turns_ % 2 == 0 ? size_ : Place{size_.y, size_.x}; }

    // Only PS sets a plot area. It clips only after a bare IW, as many files exceed their size.
    std::optional<std::array<Place, 2>> plot_area() const {
        return has_plot_size_ ? std::optional(std::array{Place{}, limits()}) : std::nullopt;
    }

    Place p1() const { return p1_; }
    Place p2() const { return p2_; }
    double diagonal() const { return std::hypot(p2_.x - p1_.x, p2_.y - p1_.y); }

    // From the present units, and back.
    Place point(Place user) const { return origin_ + offset(user); }
    Place offset(Place user) const { return {user.x * factor_.x, user.y * factor_.y}; }
    Place user_point(Place plotter) const {
        return {(plotter.x - origin_.x) / factor_.x, (plotter.y - origin_.y) / factor_.y};
    }

    // Millimetres, y down.
    PagePoint on_sheet(Place place) const;
    int quarter_turns() const { return quarter_turns_; }

private:
    void update();

    Place size_{11040, 7721};
    bool has_plot_size_ = false;
    Place p1_{603, 521};
    Place p2_{10603, 7721};
    Instruction scale_;
    int quarter_turns_ = 0;
    Place origin_;
    Place factor_{1, 1};
};

}  // namespace plotd::hpgl_reader
