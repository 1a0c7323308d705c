// An unfinished job, shared by the threads of its client, its machines and its watchers.
#pragma once

#include <atomic>
#include <functional>
#include <mutex>

#include "plotd/daemon/machine/shared_job.hpp"
#include "plotd/daemon/spool/store.hpp"
#include "plotd/drivers/kit/page/budget.hpp"
#include "plotd/protocol/base/error.hpp"

namespace plotd {

class Job final : public SharedJob {
public:
    // Hears of each change in turn, on the thread that made it. It must not change a job.
    using Observer = std::function<void(const JobRecord& record, bool is_saved)>;

    Job(JobRecord record, JobOptions options, Store& store, Observer observer)
        : id_(record.id),
          setup_{record.page, record.area, std::move(options)},
          store_(store),
          observer_(std::move(observer)),
          record_(std::move(record)) {}

    std::uint64_t id() const override { return id_; }
    const PageSetup& setup() const override { return setup_; }
    Store& store() const override { return store_; }

    // None of these wait for the disk.
    JobRecord record() const {
        return look([](const JobRecord& record) { return record; });
    }

    template <class Look>
    auto look(Look look) const -> decltype(look(std::declval<const JobRecord&>())) {
        const std::lock_guard lock(record_mutex_);
        return look(record_);
    }

    void update_in_memory(const std::function<void(JobRecord&)>& change) override {
        const std::lock_guard lock(record_mutex_);
        change(record_);
    }

    std::optional<std::string> update_and_save(
        const std::function<void(JobRecord&)>& change) override;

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

private:
    void read(const std::function<void(const JobRecord&)>& reader) const override { look(reader); }

    std::uint64_t id_;
    PageSetup setup_;
    Store& store_;
    Observer observer_;
    std::mutex update_mutex_;
    mutable std::mutex record_mutex_;
    JobRecord record_;
    std::atomic<bool> is_cancelled_ = false;
    std::atomic<bool> is_called_off_ = false;
};

}  // namespace plotd
