// Makes a recording with frames play in a browser.
#pragma once

#include <string>
#include <vector>

#include "plotd/drivers/kit/output/timeline.hpp"

namespace plotd::svg_recorder {

// The first frame is written before it is known that a second will follow, so it lies directly in
// the layers, and is what a viewer without animation shows. Later frames are hidden groups. All the
// timing comes last in the file, where the length of the loop is known.
class Animation {
public:
    void end_frame(const Frame& frame) { timeline_.add(frame); }
    bool is_past_first_frame() const { return timeline_.size() > 0; }

    // The start tag of a group for a part of the present frame.
    std::string start_group();

    // Ends the last frame, and gives the number of elements that timing() has.
    std::size_t finish(std::vector<std::string> layer_ids);
    std::string timing(std::size_t element) const;

private:
    Timeline timeline_;
    std::vector<std::size_t> frame_of_group_;
    std::vector<std::string> layer_ids_;
};

}  // namespace plotd::svg_recorder
