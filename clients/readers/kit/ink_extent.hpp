// Estimates where a flat drawing's ink lies, from its commands and without a daemon.
#pragma once

#include <vector>

#include "plotd/protocol/command.hpp"

namespace plotd {

// Curves are sampled, and ink that a clip region hides counts too.
class InkExtent {
public:
    // With a window, only what lies inside it counts.
    explicit InkExtent(std::optional<Rect> window) : window_(window) {}

    void add(const DrawingCommand& command);

    // Nothing if there is no ink, or some that cannot be measured here, such as text.
    std::optional<Rect> bounds() const;

private:
    void follow(const Vertices& vertices);
    void follow(const Arc& arc);
    void follow_curve(std::initializer_list<Point> controls);
    PagePoint on_page(const Point& point) const;
    void go_to(PagePoint to, bool draws);

    std::optional<Rect> window_;
    std::vector<Matrix> models_{Matrix{}};
    PagePoint at_;
    Rect bounds_ = Rect::none();
    bool is_in_clip_ = false;
    bool is_unknown_ = false;
};

}  // namespace plotd
