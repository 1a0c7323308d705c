// An unfinished job, shared by the threads of its client, its machines and its watchers.
#pragma once

#include <atomic>
#include <functional>
#include <mutex>

#include "plotd/daemon/machine/queued_job.hpp"
#include "plotd/daemon/pipeline/layout_pass.hpp"
#include "plotd/protocol/budget.hpp"

namespace plotd {

// What the operator has asked of a part's machine, and the machine has not done yet. It is never
// stored, since after a restart nothing may move until it is asked again.
struct PendingRequest {
    StopRequest stop = StopRequest::none;
    ResumeRequest resume;
    bool is_starting = false;  // the machine is being connected and checked
};

using PendingRequests = std::vector<PendingRequest>;  // one for each part

// Gives each new stop of the record its number.
void number_stops(JobRecord& record, Store& store);

class Job {
public:
    // Hears of each change in turn, on the thread that made it. It must not change a job.
    using Observer = std::function<void(const JobRecord& record, bool is_saved)>;

    Job(JobRecord record, Store& store, Observer observer);

    std::uint64_t id() const { return id_; }
    const PageSetup& setup() const { return setup_; }
    // Why its stored options cannot be used, if they cannot. It then has the defaults.
    const std::optional<std::string>& options_fault() const { return options_fault_; }

    Store& store() const { return store_; }

    // Calls `reader` with the record, and with the requests too if it takes them. It does not wait
    // for the disk.
    template <class Reader>
    auto look(Reader reader) const {
        const std::lock_guard lock(record_mutex_);
        if constexpr (std::invocable<Reader, const JobRecord&>) {
            return reader(record_);
        } else {
            return reader(record_, requests_);
        }
    }

    JobRecord record() const {
        return look([](const JobRecord& record) { return record; });
    }

    // For counts and progress, which reach the disk with the next update_and_save().
    void update_in_memory(const std::function<void(JobRecord&)>& change) {
        const std::lock_guard lock(record_mutex_);
        change(record_);
    }

    using Change = std::function<void(JobRecord&, PendingRequests&)>;

    // For a request. The change takes effect and is announced only once it is on disk. Otherwise
    // this throws, and nothing has changed. `change` is tried on a copy first, so it is called
    // twice. `save_rest` stores what else the request changes, once the job is on disk. It gets
    // the record as it was, and may throw too.
    void commit(const Change& change, const std::function<void(const JobRecord&)>& save_rest = {});

    // For what has happened anyway. Changes the record, saves it and announces it. If saving fails,
    // the job goes on from memory, the index catches up when it can, and the cause is returned.
    std::optional<std::string> update_and_save(const Change& change);
    std::optional<std::string> update_and_save(const std::function<void(JobRecord&)>& change) {
        return update_and_save([&](JobRecord& record, PendingRequests&) { change(record); });
    }

    // The daemon is stopping. Whatever is drawing the job gives up, as it does once the job's
    // cancelling has been committed.
    void interrupt() { is_interrupted_ = true; }

    bool is_cancelled() const { return is_cancelled_; }
    Budget budget() const { return {store_.limits(), is_interrupted_}; }

    void throw_if_cancelled() const {
        if (is_cancelled_) {
            throw Error("the job was cancelled");
        }
    }

    // It is being drawn again from its journal, or is waiting for that.
    std::atomic<bool> is_redrawing = false;

private:
    void announce(const JobRecord& before, const JobRecord& after, bool is_saved) const;

    std::uint64_t id_;
    std::optional<std::string> options_fault_;
    PageSetup setup_;
    Store& store_;
    Observer observer_;
    std::mutex update_mutex_;
    mutable std::mutex record_mutex_;
    JobRecord record_;
    PendingRequests requests_;
    std::atomic<bool> is_cancelled_ = false;
    std::atomic<bool> is_interrupted_ = false;
};

}  // namespace plotd
