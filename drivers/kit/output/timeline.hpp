// When each frame of a recorded job begins and ends.
#pragma once

#include <vector>

#include "plotd/protocol/command.hpp"

namespace plotd {

class Timeline {
public:
    // A frame without a time follows the one before it.
    void add(const Frame& frame) {
        starts_.push_back(frame.at.value_or(end()));
        hold_ = frame.hold;
    }

    std::size_t size() const { return starts_.size(); }

    // When a frame starts, in seconds. The index after the last frame gives the end
    // of the recording.
    double start(std::size_t frame) const {
        return frame < size() ? starts_[frame] - starts_[0] : length();
    }
    double length() const { return starts_.empty() ? 0 : end() - starts_[0]; }

private:
    // The last frame lasts as long as the others did, unless it says otherwise.
    double end() const {
        if (starts_.empty()) {
            return 0;
        }
        const double usual =
            size() > 1 ? (starts_.back() - starts_[0]) / static_cast<double>(size() - 1) : 0;
        return starts_.back() + hold_.value_or(usual > 0 ? usual : Frame::shortest);
    }

    std::vector<double> starts_;
    std::optional<double> hold_;
};

}  // namespace plotd
