#include "plotd/drivers/scope/screen.hpp"

#include <fmt/format.h>

#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd::scope {

void Screen::draw(const Strokes& strokes) {
    if (picture_.paths.points().size() + strokes.size() > max_frame_vertices) {
        throw Error(fmt::format(
            "the frame passes the limit of {} vertices; send `frame` after each picture",
            max_frame_vertices));
    }
    picture_.paths.add(strokes);
    picture_.intensities.resize(picture_.paths.size(), intensity_);
}

void Screen::frame(const Frame& frame) {
    ++frames_;
    show(std::exchange(picture_, {}), frame);
}

void Screen::finish() {
    try {
        if (frames_ == 0 || !picture_.paths.empty()) {
            frame({});
        }
    } catch (const Error&) {
        close();
        throw;
    }
    close();
}

Budget Screen::budget_for(const Picture& picture) const {
    constexpr std::size_t most_cheap_points = 20'000;
    return picture.paths.points().size() <= most_cheap_points ? Budget(job_.budget.limits())
                                                              : job_.budget;
}

Sweep Screen::sweep_of(Picture picture, const BeamSettings& beam) {
    const Budget budget = budget_for(picture);
    Sweep sweep = make_sweep(std::move(picture), beam, job_.page, budget);
    if (sweep.values.size() > beam.samples_at(beam.refresh) * beam.channels) {
        ++slowed_;
        lowest_refresh_ = std::min(lowest_refresh_, sweep.refresh);
    }
    note_losses(sweep.is_simplified, sweep.is_overdriven);
    return sweep;
}

std::vector<std::string> Screen::warnings() const {
    std::vector<std::string> warnings;
    if (slowed_ != 0) {
        warnings.push_back(
            fmt::format("the detail of {} lowered the refresh rate, to {:.0f} Hz at the least",
                        counted(slowed_, "frame"), lowest_refresh_));
    }
    if (simplified_ != 0) {
        warnings.push_back(
            fmt::format("{} had more detail than the display can take, and lost some",
                        counted(simplified_, "frame")));
    }
    if (overdriven_ != 0) {
        warnings.push_back(fmt::format("{} went past full scale; lower the device's gain",
                                       counted(overdriven_, "frame")));
    }
    return warnings;
}

}  // namespace plotd::scope
