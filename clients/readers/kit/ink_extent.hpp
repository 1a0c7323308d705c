// Estimates where a flat drawing's ink lies, from its commands and without a daemon.
#pragma once

#include <map>
#include <vector>

#include "plotd/protocol/command.hpp"
#include "plotd/protocol/font/font.hpp"

namespace plotd {

// In capitals' heights, from the start of the first baseline, y down. It spans the longest line,
// and reaches from the top of a capital, or of an accent, to the lowest ink. Empty for blank text.
Rect extent_of_text(const std::string& text, const Font& font);

// Curves are sampled, and ink that a clip region hides counts too.
class InkExtent {
public:
    // With a window, only what lies inside it counts.
    explicit InkExtent(std::optional<Rect> window) : window_(window) {}

    void add(const DrawingCommand& command);

    // Nothing if the ink has no size.
    std::optional<Rect> bounds() const;

private:
    void follow(const Vertices& vertices);
    void follow(const Arc& arc);
    void follow(const Text& text);
    void follow_box(const Rect& box);
    void follow_curve(std::initializer_list<Point> controls);
    PagePoint on_page(const Point& point) const;
    void go_to(PagePoint to, bool draws);

    std::optional<Rect> window_;
    std::vector<Matrix> models_{Matrix{}};
    std::map<std::uint32_t, Rect> meshes_;  // their bounds in x and y
    PagePoint at_;
    Rect bounds_ = Rect::none();
    bool is_in_clip_ = false;
};

}  // namespace plotd
