// A picture in the v.st board's serial format.
#pragma once

#include <string>

#include "plotd/drivers/scope/picture.hpp"
#include "plotd/drivers/scope/settings.hpp"

namespace plotd::vst {

// The firmware does not check this.
inline constexpr std::size_t most_points = 3000;

struct EncodedFrame {
    std::string bytes;
    bool is_simplified = false;
    bool is_overdriven = false;
};

// To be sent when the port has been opened. An earlier sender may have stopped within a frame, and
// the board would add the next frame's points to those.
std::string encode_fresh_start();

EncodedFrame encode_frame(scope::Picture picture, const scope::ScreenSettings& settings, Size page,
                          const Budget& budget);

}  // namespace plotd::vst
