#include "plotd/daemon/web/events.hpp"

#include "plotd/daemon/web/device_overview.hpp"
#include "plotd/protocol/text/json.hpp"
#include "plotd/protocol/text/reply_format.hpp"

namespace plotd::web {
namespace {

constexpr std::chrono::seconds heartbeat_interval{1};

}  // namespace

void send_events(WebSocket& socket, ClientStream& client, JobRegistry& registry) {
    std::mutex mutex;
    std::map<std::uint64_t, JobReport> changed;
    const JobRegistry::Subscription subscription(registry, [&](const JobReport& report) {
        const std::lock_guard lock(mutex);
        changed[report.job] = report;
        if (changed.size() > registry.limits().keep_jobs) {
            changed.erase(changed.begin());
        }
        client.wake();
    });
    const auto send_text = [&](std::string_view text) { socket.send(text, false); };
    send_text(text::to_json(registry.list_jobs()));
    std::array<std::string, 2> sent;
    ClientStream::Clock::time_point next_heartbeat =
        ClientStream::Clock::now() + heartbeat_interval;
    socket.keep_speaking([&] {
        std::unique_lock lock(mutex);
        std::map<std::uint64_t, JobReport> reports = std::exchange(changed, {});
        lock.unlock();
        bool is_moving = false;
        for (JobReport& report : registry.unfinished_reports()) {
            is_moving |= report.state == JobState::plotting || report.state == JobState::open;
            reports[report.job] = std::move(report);
        }
        JobList jobs;
        for (auto& [id, report] : reports) {
            jobs.jobs.push_back(std::move(report));
        }
        const std::array<std::string, 2> messages{
            text::json(DeviceOverview::of(registry.devices())) + '\n', text::to_json(jobs)};
        for (std::size_t i = 0; i < messages.size(); ++i) {
            if (std::exchange(sent[i], messages[i]) != messages[i]) {
                send_text(messages[i]);
            }
        }
        const ClientStream::Clock::time_point now = ClientStream::Clock::now();
        if (now >= next_heartbeat) {
            send_text(text::to_json(JobList{}));
            next_heartbeat = now + heartbeat_interval;
        }
        // Devices do not announce their changes, so they are looked at while a browser is watching.
        return is_moving ? now + std::chrono::milliseconds(200) : next_heartbeat;
    });
}

}  // namespace plotd::web
