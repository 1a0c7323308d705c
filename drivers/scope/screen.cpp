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
    if (const std::optional<Rect>& viewport = job_.viewport) {
        const double scale =
            std::min(viewport->width() / job_.page.width, viewport->height() / job_.page.height);
        const PagePoint from = Rect::of(job_.page).centre();
        const PagePoint to = viewport->centre();
        for (std::size_t i = 0; i < strokes.size(); ++i) {
            const PagePoint p{to.x + scale * (strokes.points[i].x - from.x),
                              to.y + scale * (strokes.points[i].y - from.y)};
            picture_.paths.add(strokes.actions[i], p);
        }
    } else {
        picture_.paths.add(strokes);
    }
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

Layer Screen::layer_of(Picture picture) const {
    return {job_.id, job_.viewport, page(), std::make_shared<const Picture>(std::move(picture))};
}

void Screen::note_sweep(const Sweep& sweep, const BeamSettings& beam) {
    if (sweep.values.size() > beam.samples_at(beam.refresh) * beam.channels) {
        ++slowed_;
        lowest_refresh_ = std::min(lowest_refresh_, sweep.refresh);
    }
    note_losses(sweep.is_simplified, sweep.is_overdriven);
}

std::vector<std::string> Screen::warnings() const {
    std::vector<std::string> warnings;
    if (slowed_ != 0) {
        warnings.push_back(
            fmt::format("the detail of {} lowered the refresh rate, to {:.0f} Hz at the least",
                        counted(slowed_, "frame"), lowest_refresh_));
    }
    if (left_out_ != 0) {
        warnings.push_back(
            fmt::format("to keep time, the recording leaves out {} that there was no time to sweep",
                        counted(left_out_, "frame")));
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
