// Animates a flat drawing, by turning it about its upright axis like a sign on a pole.
#pragma once

#include <memory>

#include "plotd/clients/readers/kit/drawing.hpp"

namespace plotd {

// At Frame::shortest each, a turn takes six seconds.
inline constexpr double frames_a_turn = 360;

// With no turns, it gives the drawing back. Otherwise it reads all of the drawing at once, and
// throws Error for one that is not flat and still. `name` is for that error.
std::unique_ptr<Drawing> spin_flat(std::unique_ptr<Drawing> drawing, double turns,
                                   const std::string& name);

}  // namespace plotd
