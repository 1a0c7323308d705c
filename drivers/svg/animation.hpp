// Makes a recording with frames play in a browser.
#pragma once

#include <fmt/format.h>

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
    std::string start_group() {
        frame_of_group_.push_back(timeline_.size());
        return fmt::format("<g id=\"part{}\" visibility=\"hidden\">\n", frame_of_group_.size());
    }

    // Ends the last frame. If there are several, calls write(text) to time each layer and group.
    template <class Write>
    void finish(const std::vector<std::string>& layer_ids, Write write) {
        if (!frame_of_group_.empty() && frame_of_group_.back() == timeline_.size()) {
            timeline_.add({});
        }
        if (timeline_.size() <= 1) {
            return;
        }
        for (const std::string& id : layer_ids) {
            write(timing(id, 0));
        }
        for (std::size_t group = 0; group < frame_of_group_.size(); ++group) {
            write(timing(fmt::format("part{}", group + 1), frame_of_group_[group]));
        }
    }

private:
    // A group that is made visible shows even inside a layer that is hidden.
    std::string timing(std::string_view id, std::size_t frame) const {
        const double length = timeline_.length();
        return fmt::format(
            "<animate href=\"#{}\" attributeName=\"visibility\" calcMode=\"discrete\" "
            "values=\"hidden;visible;hidden\" keyTimes=\"0;{:.9f};{:.9f}\" dur=\"{:.6f}s\" "
            "repeatCount=\"indefinite\"/>\n",
            id, timeline_.start(frame) / length, timeline_.start(frame + 1) / length, length);
    }

    Timeline timeline_;
    std::vector<std::size_t> frame_of_group_;
};

}  // namespace plotd::svg_recorder
