#include "plotd/drivers/hpgl/send_window.hpp"

namespace plotd::hpgl {

// A real 7475A overflows before it is as full as it says it may be, so an eighth of the buffer is
// left free, up to 128 bytes.
bool SendWindow::has_room_for(std::size_t bytes) const {
    const std::size_t reserve = std::min<std::size_t>(buffer_ / 8, 128);
    return sent_ + bytes - read_ <= buffer_ - reserve && sent_ + bytes - proven_ <= most_unproven_;
}

void SendWindow::add(const Instruction& instruction) {
    sent_ += instruction.text.size();
    seconds_ += instruction.seconds;
    entries_.push_back({sent_, instruction.mark, instruction.seconds});
}

void SendWindow::plotter_has_read(std::size_t bytes) {
    read_ = std::max(read_, bytes);
    prove();
}

bool SendWindow::plotter_has_free(long free_bytes, std::size_t arrived) {
    const auto held =
        static_cast<std::size_t>(std::max(0L, static_cast<long>(buffer_) - free_bytes));
    const std::size_t before = read_;
    plotter_has_read(arrived - std::min(arrived, held));
    return read_ > before;
}

void SendWindow::plotter_has_checked(std::size_t bytes) {
    checked_ = bytes;
    prove();
}

// An instruction may still be running after it has left the buffer. It is proven once the next
// instruction has left too. A large buffer waits for one more, to be safe.
void SendWindow::prove() {
    const std::size_t lag = buffer_ < 256 ? 1 : 2;
    while (entries_.size() > lag && entries_[lag].end <= std::min(read_, checked_)) {
        queue_.prove(entries_.front().mark);
        proven_ = entries_.front().end;
        seconds_ -= entries_.front().seconds;
        entries_.pop_front();
    }
}

}  // namespace plotd::hpgl
