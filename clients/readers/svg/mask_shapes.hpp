// Makes a clip path of a mask whose shapes are filled.
#pragma once

#include "plotd/clients/readers/svg/document.hpp"
#include "plotd/clients/readers/svg/figure.hpp"

namespace plotd::svg {

class MaskShapes {
public:
    explicit MaskShapes(bool goes_by_alpha) : goes_by_alpha_(goes_by_alpha) {}

    // In painting order. A black fill hides what lies under it. Any other fill or gradient shows
    // it, and the pen draws that at full strength, however faint it is.
    void add(const Figure& figure);

    // Of a filter within the mask, which holds for the shapes that follow.
    void take_filter(const Element& filter);

    void refuse() { can_be_clip_ = false; }

    // True if some of what it shows is only faint.
    bool is_soft() const { return is_soft_; }

    // Nothing if no clip path can stand for it.
    std::optional<ClipPath> clip_within(Clipping outer) const;

private:
    bool goes_by_alpha_;
    bool can_be_clip_ = true;
    bool is_soft_ = false;
    std::size_t holes_ = 0;
    ClipPath shown_;
};

}  // namespace plotd::svg
