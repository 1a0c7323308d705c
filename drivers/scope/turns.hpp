// Gives a live display to one job after another, in the order in which they ask.
#pragma once

#include <chrono>
#include <condition_variable>
#include <list>
#include <mutex>

#include "plotd/drivers/driver.hpp"

namespace plotd::scope {

// How often a job that waits for a display looks whether it should give up.
inline constexpr std::chrono::milliseconds glance{50};

class Turns {
public:
    // A place in the queue, which is given up with this object.
    class Place {
    public:
        Place(Turns& turns, std::uint64_t job) : turns_(turns) {
            const std::lock_guard lock(turns.mutex_);
            entry_ = turns.jobs_.insert(turns.jobs_.end(), job);
        }
        Place(const Place&) = delete;
        Place& operator=(const Place&) = delete;

        ~Place() {
            const std::lock_guard lock(turns_.mutex_);
            turns_.jobs_.erase(entry_);
            turns_.changed_.notify_all();
        }

        void await_turn(const JobContext& job) const {
            std::unique_lock lock(turns_.mutex_);
            while (turns_.jobs_.begin() != entry_) {
                job.budget.check();
                turns_.changed_.wait_for(lock, glance);
            }
        }

    private:
        Turns& turns_;
        std::list<std::uint64_t>::iterator entry_;
    };

    // 0 if the display is free.
    std::uint64_t present_job() const {
        const std::lock_guard lock(mutex_);
        return jobs_.empty() ? 0 : jobs_.front();
    }

private:
    mutable std::mutex mutex_;
    std::condition_variable changed_;
    std::list<std::uint64_t> jobs_;
};

}  // namespace plotd::scope
