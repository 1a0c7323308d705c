#include "plotd/drivers/svg/animation.hpp"

#include <fmt/format.h>

namespace plotd::svg_recorder {

std::string Animation::start_group() {
    frame_of_group_.push_back(timeline_.size());
    return fmt::format("<g id=\"part{}\" visibility=\"hidden\">\n", frame_of_group_.size());
}

std::size_t Animation::finish(std::vector<std::string> layer_ids) {
    if (!frame_of_group_.empty() && frame_of_group_.back() == timeline_.size()) {
        timeline_.add({});
    }
    layer_ids_ = std::move(layer_ids);
    return timeline_.size() > 1 ? layer_ids_.size() + frame_of_group_.size() : 0;
}

// A group that is made visible shows even inside a layer that is hidden.
std::string Animation::timing(std::size_t element) const {
    const bool is_layer = element < layer_ids_.size();
    const std::size_t group = element - layer_ids_.size();
    const std::size_t frame = is_layer ? 0 : frame_of_group_[group];
    const double length = timeline_.length();
    return fmt::format(
        "<animate href=\"#{}\" attributeName=\"visibility\" calcMode=\"discrete\" "
        "values=\"hidden;visible;hidden\" keyTimes=\"0;{:.9f};{:.9f}\" dur=\"{:.6f}s\" "
        "repeatCount=\"indefinite\"/>\n",
        is_layer ? layer_ids_[element] : fmt::format("part{}", group + 1),
        timeline_.start(frame) / length, timeline_.start(frame + 1) / length, length);
}

}  // namespace plotd::svg_recorder
