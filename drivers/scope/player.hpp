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

// One thread at a time offers, and one renders. The renderer takes the next sweep only at the end
// of one, and never allocates, frees, locks or waits: all memory belongs to the offering side. The
// first sweep has the number 0, and those that are offered follow it.
class Player {
public:
    using Clock = std::chrono::steady_clock;

    explicit Player(std::shared_ptr<const Sweep> first);
    Player(const Player&) = delete;
    Player& operator=(const Player&) = delete;
    ~Player();

    void render(std::span<float> values) noexcept;

    // Tells the player that the DAC takes this many values at once, so that the queue is made deep
    // enough.
    void expect_bursts_of(std::size_t values) noexcept;

    bool is_full() const;

    // Queues a sweep, which is shown at least `repeats` times, and then until another follows. If
    // the queue is full, the sweep replaces the newest in it, and the result is true.
    bool offer(std::shared_ptr<const Sweep> sweep, std::size_t repeats);

    // Changes a sweep that is queued, or the one that is being shown as soon as that has come to
    // its end. It stays for about as long as the old one would have.
    void revise(std::uint64_t number, std::shared_ptr<const Sweep> sweep);

    // The numbers of the newest sweep, of the one that is being shown, and of the last that has had
    // its repeats.
    std::uint64_t offered() const { return offered_; }
    std::uint64_t taken() const { return taken_; }
    std::uint64_t played() const { return played_; }

    // Whether the sweep is still queued. If so, any revision that was made before this call will be
    // shown.
    bool is_waiting(std::uint64_t number) const {
        return number > taken_ && queue_[(number - 1) % slots] != nullptr;
    }

    // Returns when the renderer takes or finishes a sweep, or else after `timeout`.
    void wait(std::chrono::milliseconds timeout);

    // These may be used from any thread.
    Clock::time_point last_rendered() const { return last_rendered_; }
    double refresh() const { return refresh_; }
    bool is_simplified() const { return is_simplified_; }
    std::atomic<std::uint64_t> underruns = 0;

private:
    struct Entry {
        Entry(std::shared_ptr<const Sweep> first, std::size_t repeats)
            : owned(std::move(first)), sweep(owned.get()), values(repeats * owned->values.size()) {}

        std::shared_ptr<const Sweep> owned;  // the offering side's
        std::atomic<const Sweep*> sweep;
        std::size_t values;  // to render before the next entry is taken
    };
    static constexpr std::size_t slots = 32;

    void end_sweep() noexcept;
    void begin_sweep() noexcept;

    std::array<std::atomic<const Entry*>, slots> queue_{};
    std::atomic<const Sweep*> playing_;  // which must not be freed
    std::atomic<std::uint64_t> taken_ = 0;
    std::atomic<std::uint64_t> played_ = 0;
    std::atomic<std::size_t> burst_ = 0;
    std::atomic<Clock::time_point> last_rendered_ = Clock::now();
    std::atomic<double> refresh_ = 0;
    std::atomic<bool> is_simplified_ = false;
    sem_t progress_{};

    // The offering side's.
    std::deque<std::unique_ptr<Entry>> entries_;
    std::vector<std::shared_ptr<const Sweep>> revised_;  // kept while they may be playing
    std::uint64_t offered_ = 0;

    // The renderer's.
    const Entry* current_;
    std::size_t position_ = 0;
    std::size_t shown_ = 0;  // values of the current entry
};

}  // namespace plotd::scope
