#include "plotd/drivers/ebb/orders.hpp"

#include <fmt/format.h>

#include <cmath>

#include "plotd/protocol/base/decimal.hpp"

namespace plotd::ebb {

std::vector<Order> Orders::take() {
    std::vector<Order> taken;
    while (!ready_.empty() && (taken.empty() || taken.back().is_tied_to_next)) {
        taken.push_back(std::move(ready_.front()));
        ready_.pop_front();
    }
    return taken;
}

void Orders::add_move(std::int64_t milliseconds, MachinePoint to, Mark mark) {
    held_.push_back({milliseconds, to, mark});
    held_milliseconds_ += milliseconds;
}

void Orders::hold_at_least(double seconds) {
    while (!held_.empty() &&
           static_cast<double>(held_milliseconds_ - held_.front().milliseconds) >= seconds * 1000) {
        release_oldest();
    }
}

void Orders::hold_at_most(double seconds) {
    const auto most = static_cast<std::int64_t>(seconds * 1000);
    while (held_milliseconds_ > most) {
        Slice& oldest = held_.front();
        const std::int64_t part = std::max(held_milliseconds_ - most, shortest_slice_milliseconds);
        if (part >= oldest.milliseconds) {
            release_oldest();
            continue;
        }
        const double share = static_cast<double>(part) / static_cast<double>(oldest.milliseconds);
        const auto part_way = [&](std::int64_t from, std::int64_t to) {
            return from + nearest_whole(static_cast<double>(to - from) * share);
        };
        release({part, {part_way(steps_.x, oldest.to.x), part_way(steps_.y, oldest.to.y)}, mark_});
        oldest.milliseconds -= part;
    }
}

void Orders::insert(std::string text, std::string set_up) {
    ready_.push_back({std::move(text), mark_, steps_, std::move(set_up), !held_.empty()});
}

void Orders::swing(std::string text, double seconds, Mark mark, std::string set_up) {
    const double left = std::ceil((seconds - held_seconds()) * 1000);
    // The previous move goes in the same write, so that the board is still busy while it reads the
    // moves after the pen command. An idle board would start them late.
    if (!held_.empty() && !ready_.empty()) {
        ready_.back().is_tied_to_next = true;
    }
    insert(std::move(text), std::move(set_up));
    while (!held_.empty()) {
        ready_.back().is_tied_to_next = true;
        release_oldest();
    }
    append(fmt::format("SM,{},0,0", nearest_whole(left)), mark);
}

void Orders::append(std::string text, Mark mark, std::string set_up) {
    hold_at_most(0);
    mark_ = mark;
    insert(std::move(text), std::move(set_up));
}

void Orders::release(const Slice& slice) {
    ready_.push_back({fmt::format("SM,{},{},{}", slice.milliseconds, slice.to.x - steps_.x,
                                  slice.to.y - steps_.y),
                      slice.mark, slice.to});
    held_milliseconds_ -= slice.milliseconds;
    mark_ = slice.mark;
    steps_ = slice.to;
}

void Orders::release_oldest() {
    release(held_.front());
    held_.pop_front();
}

}  // namespace plotd::ebb
