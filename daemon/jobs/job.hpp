// An unfinished job, shared by the threads of its client, its machines and its watchers.
#pragma once

#include <atomic>
#include <functional>
#include <mutex>

#include "plotd/daemon/machine/queued_job.hpp"
#include "plotd/daemon/pipeline/layout_pass.hpp"
#include "plotd/drivers/kit/page/budget.hpp"

namespace plotd {

// What the operator has asked of a part's machine, and the machine has not done yet. It is never
// stored, since after a restart nothing may move until it is asked again.
struct PendingRequest {
    StopRequest stop = StopRequest::none;
    ResumeRequest resume;
    bool is_starting = false;  // the machine is being connected and checked
};

using PendingRequests = std::vector<PendingRequest>;  // one for each part

class Job {
public:
    // Hears of each change in turn, on the thread that made it. It must not change a job.
    using Observer = std::function<void(const JobRecord& record, bool is_saved)>;

    Job(JobRecord record, JobOptions options, Store& store, Observer observer)
        : id_(record.id),
          setup_{record.page, record.area, std::move(options)},
          store_(store),
          observer_(std::move(observer)),
          record_(std::move(record)),
          requests_(record_.parts.size()) {}

    std::uint64_t id() const { return id_; }
    const PageSetup& setup() const { return setup_; }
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

    // Changes the record, saves it and announces it. If `change` throws, it must do so before it
    // has changed anything. If saving fails, the job goes on from memory and the cause is returned.
    std::optional<std::string> update_and_save(
        const std::function<void(JobRecord&, PendingRequests&)>& change);
    std::optional<std::string> update_and_save(const std::function<void(JobRecord&)>& change) {
        return update_and_save([&](JobRecord& record, PendingRequests&) { change(record); });
    }

    // Both make whatever is drawing the job give up.
    void cancel() {
        is_cancelled_ = true;
        is_called_off_ = true;
    }
    void interrupt() { is_called_off_ = true; }  // the daemon is stopping

    bool is_cancelled() const { return is_cancelled_; }
    Budget budget() const { return {store_.limits(), is_called_off_}; }

    void throw_if_cancelled() const {
        if (is_cancelled_) {
            throw Error("the job was cancelled");
        }
    }

    // It is being drawn again from its journal, or is waiting for that.
    std::atomic<bool> is_redrawing = false;

private:
    std::uint64_t id_;
    PageSetup setup_;
    Store& store_;
    Observer observer_;
    std::mutex update_mutex_;
    mutable std::mutex record_mutex_;
    JobRecord record_;
    PendingRequests requests_;
    std::atomic<bool> is_cancelled_ = false;
    std::atomic<bool> is_called_off_ = false;
};

}  // namespace plotd
