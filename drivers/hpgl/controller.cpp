#include "plotd/drivers/hpgl/controller.hpp"

#include <fmt/format.h>

namespace plotd::hpgl {

Task<> HpglController::begin(Size page) {
    page_ = page;
    sheet_.emplace(settings_, page);
    motion_ = settings_.motion(page);
    instructions_.emplace(settings_, text_).omit_line_feeds();
    instructions_->start_job(*sheet_);
    return carry_out(take_text());
}

Task<> HpglController::take_pen(Pen pen) {
    pen_ = std::move(pen);
    instructions_->select_pen(pen_);
    return carry_out(take_text());
}

Task<> HpglController::put_pen_away() {
    instructions_->put_pen_away();
    return carry_out(take_text());
}

// The pen is stowed before the carriage goes home. A plotter reports its position but not its
// carousel, so the arrival at home is what proves that the pen has been put away.
Task<> HpglController::park() {
    co_await put_pen_away();
    StepQueue queue = StepQueue::travel_to(sheet_->to_page({0, 0}));
    co_await draw(queue);
    if (settings_.profile.feeds_paper) {
        co_await carry_out("PG;PU;");
    }
}

void HpglController::retune(const Settings& settings) {
    settings_.speed = settings.speed;
    settings_.force = settings.force;
    motion_ = settings_.motion(page_);
}

std::vector<std::string> HpglController::warnings() const {
    return instructions_ ? instructions_->warnings() : std::vector<std::string>();
}

// The hardware handshake is the one that a plotter starts with, and that ESC.R brings back.
std::string HpglController::handshake_setup() const {
    if (settings_.link->handshake != Handshake::xon_xoff) {
        return "\x1b.R";
    }
    const std::size_t xoff_at = std::min<std::size_t>(81, settings_.profile.buffer / 3);
    return fmt::format("\x1b.R\x1b.I{};;17:\x1b.N;19:", xoff_at);
}

Feed HpglController::feed_for(StepQueue& queue) const {
    queue.start_at(position());
    return {settings_, *sheet_, motion_, pen_, queue};
}

std::string HpglController::take_text() {
    instructions_->end_instruction();
    return std::exchange(text_, {});
}

}  // namespace plotd::hpgl
