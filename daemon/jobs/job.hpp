// An unfinished job, shared by the threads of its client, its machines and its watchers.
#pragma once

#include <atomic>
#include <functional>
#include <mutex>

#include "plotd/daemon/pipeline/layout_pass.hpp"
#include "plotd/daemon/spool/store.hpp"
#include "plotd/protocol/base/error.hpp"

namespace plotd {

class Job {
public:
    // Hears of each change in turn, on the thread that made it. It must not change a job.
    using Observer = std::function<void(const JobRecord& record, bool is_saved)>;

    Job(JobRecord record, JobOptions options, Store& store, Observer observer)
        : id_(record.id),
          setup_{record.page, record.area, std::move(options)},
          store_(store),
          observer_(std::move(observer)),
          record_(std::move(record)) {}

    std::uint64_t id() const { return id_; }
    const PageSetup& setup() const { return setup_; }
    Store& store() const { return store_; }

    // None of these wait for the disk.
    JobRecord record() const {
        return look([](const JobRecord& record) { return record; });
    }

    template <class Look>
    auto look(Look look) const -> decltype(look(std::declval<const JobRecord&>())) {
        const std::lock_guard lock(record_mutex_);
        return look(record_);
    }

    // For counts and progress, which are saved with the next update.
    void update_in_memory(const std::function<void(JobRecord&)>& change) {
        const std::lock_guard lock(record_mutex_);
        change(record_);
    }

    // Changes it, saves it and announces it. An Error from `change` must come before it has changed
    // anything. If it cannot be saved, the job goes on from memory and the cause is given.
    std::optional<std::string> update_and_save(const std::function<void(JobRecord&)>& change);

    // Tells the client's thread to give up.
    std::atomic<bool> is_cancelled = false;

    void throw_if_cancelled() const {
        if (is_cancelled) {
            throw Error("the job was cancelled");
        }
    }

    // Tells it not to wait for a display any longer: the daemon is stopping.
    std::atomic<bool> is_interrupted = false;

private:
    std::uint64_t id_;
    PageSetup setup_;
    Store& store_;
    Observer observer_;
    std::mutex update_mutex_;
    mutable std::mutex record_mutex_;
    JobRecord record_;
};

}  // namespace plotd
