// Where the page lies on a machine's bed.
#pragma once

#include <cstdint>

#include "plotd/protocol/geometry/matrix.hpp"
#include "plotd/protocol/job_options.hpp"

namespace plotd {

// Millimetres from the bed's bottom left corner as its operator sees it, y up.
struct BedPoint {
    double x = 0;
    double y = 0;
};

// Millimetres along a machine's own axes, from the home corner of its bed.
struct AxisPoint {
    double x = 0;
    double y = 0;

    static void fields(auto& self, auto&& visit) {
        visit("x", self.x);
        visit("y", self.y);
    }
    bool operator==(const AxisPoint&) const = default;
};

// Where a page lies, in terms that stay true when the device's options change.
struct PagePlacement {
    Matrix to_axes;  // from the page to an AxisPoint; it only turns, mirrors and shifts
    Rect bed;        // in page coordinates
    Rect reach;      // the part of the page that is drawn

    // What the axes themselves depend on. If one of these changes, so does every AxisPoint's place.
    Options anchors;

    // The options that were used, to tell the operator what has changed.
    Options settings;
};

// Whole units of a machine's own, along its own axes.
struct MachinePoint {
    std::int64_t x = 0;
    std::int64_t y = 0;

    static void fields(auto& self, auto&& visit) {
        visit("x", self.x);
        visit("y", self.y);
    }
    bool operator==(const MachinePoint&) const = default;
};

inline double units_between(MachinePoint a, MachinePoint b) {
    return std::hypot(static_cast<double>(b.x - a.x), static_cast<double>(b.y - a.y));
}

// A page whose long side lies across the bed's is turned a quarter anticlockwise. It is never
// mirrored.
class Placement {
public:
    // The corner of the bed that the page is pushed into. With `of_sheet`, the page's top left
    // corner meets the paper's, whether or not the page is turned.
    enum class Corner { top_left, bottom_left, of_sheet };

    Placement(Size page, Size bed, Corner corner, bool may_turn, CornerOffset offset)
        : turned_(may_turn && lies_across(page, bed)),
          is_at_top_(corner == Corner::top_left || (corner == Corner::of_sheet && !turned_)),
          bed_height_(bed.height),
          left_(offset.x),
          top_(is_at_top_ ? bed.height - offset.y : page.height + offset.y),
          bottom_(is_at_top_ ? bed.height - offset.y - page.width : offset.y) {}

    static bool lies_across(Size page, Size bed) {
        return (page.is_portrait() && bed.is_landscape()) ||
               (page.is_landscape() && bed.is_portrait());
    }

    bool is_turned() const { return turned_; }

    BedPoint to_bed(PagePoint p) const {
        return turned_ ? BedPoint{left_ + p.y, bottom_ + p.x} : BedPoint{left_ + p.x, top_ - p.y};
    }

    PagePoint to_page(BedPoint p) const {
        return turned_ ? PagePoint{p.y - bottom_, p.x - left_} : PagePoint{p.x - left_, top_ - p.y};
    }

    PagePoint from_corner(CornerOffset place) const {
        return to_page(BedPoint{place.x, is_at_top_ ? bed_height_ - place.y : place.y});
    }

    // The opposite of from_corner().
    Matrix to_corner() const {
        const double up = is_at_top_ ? -1 : 1;
        const BedPoint zero = to_bed({0, 0});
        const double y = is_at_top_ ? bed_height_ - zero.y : zero.y;
        return turned_ ? Matrix::affine(0, up, 1, 0, zero.x, y)
                       : Matrix::affine(1, 0, 0, -up, zero.x, y);
    }

    Rect to_page(BedPoint corner, BedPoint opposite) const {
        const PagePoint a = to_page(corner);
        const PagePoint b = to_page(opposite);
        return {std::min(a.x, b.x), std::min(a.y, b.y), std::max(a.x, b.x), std::max(a.y, b.y)};
    }

    // The whole bed, where the operator's origin has moved the page by `shift`.
    Rect bed_on_page(Size bed, BedPoint shift) const {
        return to_page({-shift.x, -shift.y}, {bed.width - shift.x, bed.height - shift.y});
    }

private:
    bool turned_;
    bool is_at_top_;
    double bed_height_;
    double left_;
    double top_;     // of an unturned page
    double bottom_;  // of a turned one
};

}  // namespace plotd
