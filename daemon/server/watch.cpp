#include "plotd/daemon/server/watch.hpp"

#include "plotd/protocol/command_reader.hpp"

namespace plotd {
namespace {

// False at the deadline.
bool await_wake(ClientStream& client, ClientStream::Deadline deadline) {
    const ClientStream::Event event = client.wait_for_wake(deadline);
    if (event == ClientStream::Event::hung_up || event == ClientStream::Event::stopping) {
        throw StreamError(event == ClientStream::Event::stopping ? "the daemon is stopping"
                                                                 : "the client has gone");
    }
    return event != ClientStream::Event::timed_out;
}

}  // namespace

JobReport await_job(ClientStream& client, JobRegistry& registry, std::uint64_t id,
                    const std::function<bool(const JobRecord&)>& is_settled,
                    ClientStream::Deadline deadline) {
    const JobRegistry::Subscription subscription(registry, [&](const JobReport& report) {
        if (report.job == id) {
            client.wake();
        }
    });
    JobRecord record = registry.record_of(id);
    while (!is_settled(record) && await_wake(client, deadline)) {
        record = registry.record_of(id);
    }
    return registry.record_of(id).report();
}

void watch_jobs(ClientStream& client, JobRegistry& registry, std::uint64_t id,
                const std::function<void(const JobReport&)>& tell) {
    constexpr std::size_t most_unread = 10'000;
    std::mutex mutex;
    std::deque<JobReport> changes;
    const JobRegistry::Subscription subscription(registry, [&](const JobReport& report) {
        const std::lock_guard lock(mutex);
        if ((id == 0 || report.job == id) && changes.size() <= most_unread) {
            changes.push_back(report);
            client.wake();
        }
    });
    std::map<std::uint64_t, JobReport> told;  // the last report sent for each unfinished job
    while (true) {
        const std::vector<JobReport> present =
            id == 0 ? registry.unfinished_reports() : std::vector{registry.record_of(id).report()};
        std::unique_lock lock(mutex);
        std::deque<JobReport> reports = std::exchange(changes, {});
        lock.unlock();
        if (reports.size() > most_unread) {
            throw StreamError("the events were not read fast enough");
        }
        // Send the current state only if no update is queued, or the client would see an older
        // state after a newer one.
        if (reports.empty()) {
            reports.assign(present.begin(), present.end());
        }
        for (const JobReport& report : reports) {
            if (std::exchange(told[report.job], report) != report) {
                tell(report);
            }
            if (is_finished(report.state) && id != 0) {
                return;
            }
        }
        std::erase_if(told, [&](const auto& entry) {
            return is_finished(entry.second.state) &&
                   std::ranges::find(present, entry.first, &JobReport::job) == present.end();
        });
        const bool is_moving = std::ranges::any_of(told, [](const auto& entry) {
            return entry.second.state == JobState::plotting || entry.second.state == JobState::open;
        });
        await_wake(client, is_moving ? ClientStream::Deadline(ClientStream::Clock::now() +
                                                              std::chrono::milliseconds(250))
                                     : std::nullopt);
    }
}

}  // namespace plotd
