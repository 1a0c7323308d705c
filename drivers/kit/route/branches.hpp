// Finds where one path ends on the side of another, as the stem of a T does.
#pragma once

#include "plotd/drivers/kit/page/paths.hpp"

namespace plotd {

// The same ink, with a path cut in two wherever an end lies on it within `tolerance`.
Paths cut_at_branches(const Paths& paths, double tolerance, const Budget& budget);

}  // namespace plotd
