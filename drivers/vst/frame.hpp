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

// Two words of zeros and an end of frame, to be sent when the port has been opened. An earlier
// sender may have stopped within a frame, and the board would add the next frame's points to those.
// It may even have stopped within a word, so only two words ensure that the board reads one whole.
inline constexpr std::string_view fresh_start{"\0\0\0\0\0\0\0\0\1\1\1\1", 12};

EncodedFrame encode_frame(scope::Picture picture, const scope::ScreenSettings& settings, Size page,
                          const Budget& of_job);

}  // namespace plotd::vst
