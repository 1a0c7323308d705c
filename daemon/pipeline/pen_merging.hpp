// Lets few pens stand in for many, by the likeness of their colours.
#pragma once

#include <map>
#include <vector>

#include "plotd/protocol/budget.hpp"
#include "plotd/protocol/geometry/points.hpp"

namespace plotd {

struct PenUse {
    Pen pen;
    double ink = 0;  // mm
};

// Gives the stand-in of each pen's number, or nothing if there are no more than `most`. Of each
// group, the pen with the most ink stands in. The groups are numbered in the order of `uses`.
// Where tones are drawn on a `paper`, the colour is the one furthest from that, which can give all.
std::map<std::uint32_t, Pen> merge_pens(const std::vector<PenUse>& uses, std::size_t most,
                                        std::optional<Colour> paper, const Budget& budget);

}  // namespace plotd
