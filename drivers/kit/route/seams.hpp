// Moves the place at which each loop begins and ends.
#pragma once

#include <random>

#include "plotd/drivers/kit/page/paths.hpp"

namespace plotd {

// Every place along a loop is as likely as any other. Open paths stay as they are.
Paths with_random_seams(const Paths& paths, std::mt19937& random, const Budget& budget);

}  // namespace plotd
