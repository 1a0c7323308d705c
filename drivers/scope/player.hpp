// Hands sweeps from a job's thread to the thread that feeds a DAC.
#pragma once

#include <semaphore.h>

#include <array>
#include <atomic>
#include <chrono>
#include <deque>
#include <memory>

#include "plotd/drivers/scope/sweep.hpp"

namespace plotd::scope {

// One thread offers, and one renders. The renderer takes the next sweep only at the end of one, and
// never allocates, frees, locks or waits: all memory belongs to the offering side.
class Player {
public:
    using Clock = std::chrono::steady_clock;

    explicit Player(Sweep first);
    Player(const Player&) = delete;
    Player& operator=(const Player&) = delete;
    ~Player();

    void render(std::span<float> values) noexcept;

    // The DAC takes this many values in one go, so that many sweeps must be able to wait for it.
    void expect_bursts_of(std::size_t values) noexcept;

    bool is_full() const;

    // It is shown at least `repeats` times, and then until there is another. Where the queue is
    // full, it takes the place of the newest there, and the result is true.
    bool offer(Sweep sweep, std::size_t repeats);

    // Everything offered has had its repeats.
    bool is_played() const { return played_ == offered_; }

    // Until the renderer has taken or finished a sweep, at the longest.
    void wait(std::chrono::milliseconds patience);

    // These may be used from any thread.
    Clock::time_point last_rendered() const { return last_rendered_; }
    double refresh() const { return refresh_; }
    bool is_simplified() const { return is_simplified_; }
    std::atomic<std::uint64_t> underruns = 0;

private:
    struct Entry {
        Sweep sweep;
        std::size_t repeats;
    };
    static constexpr std::size_t slots = 32;

    void end_sweep() noexcept;

    std::array<std::atomic<const Entry*>, slots> queue_{};
    std::atomic<std::uint64_t> taken_ = 0;
    std::atomic<std::uint64_t> played_ = 0;
    std::atomic<std::size_t> burst_ = 0;
    std::atomic<Clock::time_point> last_rendered_ = Clock::now();
    std::atomic<double> refresh_ = 0;
    std::atomic<bool> is_simplified_ = false;
    sem_t progress_{};

    // The offering side's.
    std::deque<std::unique_ptr<Entry>> entries_;
    std::uint64_t offered_ = 0;

    // The renderer's.
    const Entry* current_;
    std::size_t position_ = 0;
    std::size_t shown_ = 0;
};

}  // namespace plotd::scope
