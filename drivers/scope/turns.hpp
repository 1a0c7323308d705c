// Gives a live display to one job after another, in the order in which they ask. Jobs that have
// viewports and follow each other in that order have their turn together.
#pragma once

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <list>
#include <mutex>

#include "plotd/drivers/driver.hpp"

namespace plotd::scope {

// How often a job that waits for a display looks whether it should give up.
inline constexpr std::chrono::milliseconds poll_interval{50};

class Turns {
    struct Entry {
        std::uint64_t job;
        bool shares;
    };

public:
    // A place in the queue, which is given up with this object.
    class Place {
    public:
        Place(Turns& turns, const JobContext& job) : turns_(turns) {
            const std::lock_guard lock(turns.mutex_);
            entry_ = turns.jobs_.insert(turns.jobs_.end(), {job.id, job.viewport.has_value()});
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
            while (!has_turn()) {
                job.budget.check();
                turns_.changed_.wait_for(lock, poll_interval);
            }
        }

    private:
        bool has_turn() const {
            const auto first = turns_.jobs_.begin();
            return first == entry_ || std::ranges::all_of(first, std::next(entry_), &Entry::shares);
        }

        Turns& turns_;
        std::list<Entry>::iterator entry_;
    };

    // 0 if the display is free.
    std::uint64_t present_job() const {
        const std::lock_guard lock(mutex_);
        return jobs_.empty() ? 0 : jobs_.front().job;
    }

    // The job has its turn, or waits for it.
    bool has(std::uint64_t job) const {
        const std::lock_guard lock(mutex_);
        return std::ranges::count(jobs_, job, &Entry::job) != 0;
    }

private:
    mutable std::mutex mutex_;
    std::condition_variable changed_;
    std::list<Entry> jobs_;
};

}  // namespace plotd::scope
