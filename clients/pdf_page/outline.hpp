// A path of a content stream, and how to write it so that cairo's SVG has it right.
#pragma once

#include "plotd/clients/pdf_page/content.hpp"

namespace plotd::pdf {

// A `to_page` leads from the path's own units to points on the page.
class Outline {
public:
    // False if the operation is none that builds a path.
    bool add(const Operation& operation);
    void clear();

    bool empty() const { return nodes_.empty(); }
    const Rect& bounds() const { return bounds_; }

    // The operations that build it, with `origin` taken off every point.
    std::string text(Position origin = {}) const;

    // If every subpath is level or upright, a fill has no area, yet a viewer shows hairlines.
    // Gives those lines, or else nothing.
    std::string lines_if_flat() const;

    // Cairo writes a stroke's matrix to six digits, which moves points that are far from the
    // origin. True if that would show.
    bool needs_nearer_origin(const Affine& to_page) const;

    // Cairo's coordinates wrap round at 2²³ points.
    bool overflows(const Affine& to_page) const;

    // Brings far points nearer. False if that would alter the path on the page.
    bool clamp(const Affine& to_page);

private:
    struct Node {
        char role;  // m, l or h; or c for the end of a curve, and a blank for its control points
        Position at;
    };

    void push(char role, Position at);

    std::vector<Node> nodes_;
    Position start_;
    Rect bounds_ = Rect::none();
};

}  // namespace plotd::pdf
