// Counts and measures strokes.
#pragma once

#include <cstdint>
#include <utility>

#include "plotd/drivers/kit/page/strokes.hpp"

namespace plotd {

struct Tally {
    std::uint64_t strokes = 0;
    std::uint64_t fills = 0;
    double drawn_mm = 0;
    double travel_mm = 0;  // between strokes
    Rect bounds = Rect::none();
    PagePoint pen;

    void add(const Strokes& batch);
};

}  // namespace plotd
