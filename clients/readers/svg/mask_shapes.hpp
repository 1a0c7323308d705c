// Makes a clip path of a mask whose shapes are opaque.
#pragma once

#include "plotd/clients/readers/svg/figure.hpp"

namespace plotd::svg {

class MaskShapes {
public:
    explicit MaskShapes(bool goes_by_alpha) : goes_by_alpha_(goes_by_alpha) {}

    // In painting order. A pale fill shows what lies under it, and a dark one hides it again.
    void add(const Figure& figure);
    void refuse() { is_opaque_ = false; }

    // Nothing if no clip path can stand for it.
    std::optional<ClipPath> clip_within(Clipping outer) const;

private:
    bool goes_by_alpha_;
    bool is_opaque_ = true;
    std::size_t holes_ = 0;
    ClipPath shown_;
};

}  // namespace plotd::svg
