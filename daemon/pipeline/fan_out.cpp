#include "plotd/daemon/pipeline/fan_out.hpp"

#include <fmt/core.h>

#include "plotd/protocol/strings.hpp"

namespace plotd {

std::string cut_warning(double millimetres, std::uint64_t segments) {
    return fmt::format("{:.1f} mm of {} lie beyond its reach and were cut", millimetres,
                       counted(segments, "segment"));
}

void FanOut::add(std::unique_ptr<Output> output, const Rect& reach, Size page) {
    Branch& branch = branches_.emplace_back(Branch{std::move(output)});
    if (reach != Rect::of(page)) {
        branch.reach.emplace(reach);
    }
}

void FanOut::select_pen(const Pen& pen) {
    pen_ = pen;
    for (Branch& branch : branches_) {
        branch.has_pen = false;
    }
}

void FanOut::draw(const Strokes& strokes) {
    tally_.add(strokes);
    for (Branch& branch : branches_) {
        const Strokes reached = branch.reach ? branch.reach->clip(strokes) : strokes;
        if (branch.reach) {
            branch.reached.add(reached);
        }
        if (reached.size() == 0) {
            continue;
        }
        if (!std::exchange(branch.has_pen, true)) {
            branch.output->select_pen(pen_);
        }
        branch.output->draw(reached);
    }
}

void FanOut::frame(const Frame& frame) {
    ++frames_;
    for (const Branch& branch : branches_) {
        branch.output->frame(frame);
    }
}

void FanOut::flush() {
    for (const Branch& branch : branches_) {
        branch.output->flush();
    }
}

void FanOut::finish() {
    std::optional<std::string> fault;
    for (const Branch& branch : branches_) {
        try {
            branch.output->finish();
        } catch (const Error& error) {
            fault = fault.value_or(error.what());
        }
    }
    if (fault) {
        throw Error(*fault);
    }
}

FanOut::Outcome FanOut::outcome(std::size_t output) const {
    const Branch& branch = branches_.at(output);
    Outcome outcome{0, branch.output->seconds(), branch.output->warnings()};
    if (branch.reach && branch.reach->clipped_segments() != 0) {
        outcome.cut_mm = std::max(0.0, tally_.drawn_mm - branch.reached.drawn_mm);
        outcome.warnings.push_back(cut_warning(outcome.cut_mm, branch.reach->clipped_segments()));
    }
    if (frames_ > 1 && !branch.output->shows_frames()) {
        outcome.warnings.push_back(
            fmt::format("its {} frames are drawn on top of each other", frames_));
    }
    return outcome;
}

}  // namespace plotd
