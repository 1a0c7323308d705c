#include "plotd/drivers/scope/player.hpp"

#include <algorithm>
#include <utility>

namespace plotd::scope {

Player::Player(std::shared_ptr<const Sweep> first) : playing_(first.get()) {
    entries_.push_back(std::make_unique<Entry>(std::move(first), 0));
    current_ = entries_.front().get();
    ::sem_init(&progress_, 0, 0);
}

Player::~Player() {
    ::sem_destroy(&progress_);
}

void Player::render(std::span<float> values) noexcept {
    last_rendered_ = Clock::now();
    expect_bursts_of(values.size());
    while (!values.empty()) {
        const std::vector<float>& sweep = playing_.load()->values;
        const std::size_t count = std::min(values.size(), sweep.size() - position_);
        std::copy_n(sweep.data() + position_, count, values.data());
        values = values.subspan(count);
        position_ += count;
        if (position_ == sweep.size()) {
            end_sweep();
        }
    }
}

void Player::end_sweep() noexcept {
    const std::size_t length = std::exchange(position_, 0);
    shown_ += length;
    if (2 * shown_ + length < 2 * current_->values) {
        return begin_sweep();
    }
    const Entry* const next = queue_[taken_ % slots].exchange(nullptr);
    if (next != nullptr) {
        current_ = next;
        shown_ = 0;
    }
    begin_sweep();
    const bool has_finished = played_.exchange(taken_) != taken_;
    taken_ += next != nullptr ? 1 : 0;
    if (has_finished || next != nullptr) {
        ::sem_post(&progress_);
    }
}

// A hazard pointer: the sweep is published in playing_ and then read again, as it may have been
// revised and freed in between. Here and in revise() the store is an exchange, as qemu lets an ARM
// load overtake a plain one.
void Player::begin_sweep() noexcept {
    const Sweep* sweep = nullptr;
    while (sweep != current_->sweep) {
        sweep = current_->sweep;
        playing_.exchange(sweep);
    }
    refresh_ = sweep->refresh;
    is_simplified_ = sweep->is_simplified;
}

void Player::expect_bursts_of(std::size_t values) noexcept {
    burst_ = std::max<std::size_t>(burst_, values);
}

bool Player::is_full() const {
    const std::size_t depth = burst_ / entries_.back()->owned->values.size() + 2;
    return offered_ - taken_ >= std::min(depth, slots - 1);
}

bool Player::offer(std::shared_ptr<const Sweep> sweep, std::size_t repeats) {
    // What comes before the sweep that is being shown is done with.
    while (entries_.size() > offered_ - taken_ + 1) {
        entries_.pop_front();
    }
    auto entry = std::make_unique<Entry>(std::move(sweep), repeats);
    const Entry* newest = entries_.back().get();
    if (is_full() && queue_[(offered_ - 1) % slots].compare_exchange_strong(newest, entry.get())) {
        entries_.back() = std::move(entry);
        return true;
    }
    entries_.push_back(std::move(entry));
    queue_[offered_++ % slots] = entries_.back().get();
    return false;
}

void Player::revise(std::uint64_t number, std::shared_ptr<const Sweep> sweep) {
    Entry& entry = *entries_.at(entries_.size() - 1 - (offered_ - number));
    entry.sweep.exchange(sweep.get());
    revised_.push_back(std::exchange(entry.owned, std::move(sweep)));
    const Sweep* const playing = playing_;
    std::erase_if(revised_, [&](const auto& old) { return old.get() != playing; });
}

void Player::wait(std::chrono::milliseconds timeout) {
    const std::int64_t until =
        std::chrono::nanoseconds((Clock::now() + timeout).time_since_epoch()).count();
    const timespec deadline{static_cast<std::time_t>(until / 1'000'000'000),
                            static_cast<long>(until % 1'000'000'000)};
    ::sem_clockwait(&progress_, CLOCK_MONOTONIC, &deadline);
    while (::sem_trywait(&progress_) == 0) {
    }
}

}  // namespace plotd::scope
