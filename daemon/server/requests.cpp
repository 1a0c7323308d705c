#include "plotd/daemon/server/requests.hpp"

#include "plotd/daemon/jobs/control.hpp"
#include "plotd/daemon/jobs/readback.hpp"
#include "plotd/daemon/server/watch.hpp"

namespace plotd {
namespace {

// An operator wants to hear what came of a request: that the pen is up, or that the plot goes on.
bool machines_have_followed(const JobRegistry& registry, std::uint64_t id) {
    const std::shared_ptr<Job> job = registry.find_job(id);
    if (!job) {
        return true;
    }
    const auto [parts, requests] =
        job->look([](const JobRecord& record, const PendingRequests& pending) {
            return std::pair{record.parts, pending};
        });
    for (std::size_t i = 0; i < parts.size(); ++i) {
        const Part& part = parts[i];
        const std::shared_ptr<Machine> machine = registry.devices().find_machine_of(part);
        if (machine != nullptr && !is_finished(part.state) &&
            (requests[i].stop != StopRequest::none || requests[i].is_starting ||
             (part.state == JobState::queued && part.reason.empty() && machine->is_next(id)))) {
            return false;
        }
    }
    return true;
}

}  // namespace

void Requests::handle(const ListDevices& request) const {
    reply(request.scan ? registry.device_editor().scan() : registry.devices().list_devices());
}

void Requests::handle(const ListJobs& /*request*/) const {
    reply(registry.list_jobs());
}

void Requests::await_recovery(std::uint64_t id, ClientStream::Deadline deadline) const {
    if (const std::shared_ptr<Job> job = registry.find_job(id); job && job->is_redrawing) {
        await_job(
            client, registry, id,
            [&](const JobRecord& record) { return !job->is_redrawing || record.is_over(); },
            deadline);
    }
}

void Requests::handle(const Fetch& request) const {
    await_recovery(request.job, std::nullopt);
    reply(fetch_journal(registry, request));
}

void Requests::handle(JobRequest request) const {
    if (request.job == 0 && request.verb != JobRequest::Verb::watch &&
        request.verb != JobRequest::Verb::reprint) {
        request.job = registry.active_job();
    }
    switch (request.verb) {
    case JobRequest::Verb::show:
        // Most jobs recover in a moment, and their outcome is of more use than `open`.
        await_recovery(request.job, ClientStream::Clock::now() + std::chrono::milliseconds(400));
        return reply(registry.record_of(request.job).report());
    case JobRequest::Verb::reprint:
        await_recovery(request.job, std::nullopt);
        return reply(reprint_job(registry, request.job, request.changes));
    case JobRequest::Verb::watch:
        return watch_jobs(client, registry, request.job, reply);
    case JobRequest::Verb::trace:
        await_recovery(request.job, std::nullopt);
        trace_job(registry, request.job);
        break;
    case JobRequest::Verb::pause:
        pause_job(registry, request.job);
        break;
    case JobRequest::Verb::resume:
        await_recovery(request.job, std::nullopt);
        request.job = resume_job(registry, request);
        break;
    case JobRequest::Verb::cancel:
        cancel_job(registry, request.job, request.stop);
        break;
    }
    reply(await_job(
        client, registry, request.job,
        [&](const JobRecord& record) { return machines_have_followed(registry, record.id); },
        ClientStream::Clock::now() + std::chrono::seconds(30)));
}

void Requests::handle(const DeviceRequest& request) const {
    DeviceEditor& editor = registry.device_editor();
    const Privilege privilege = client.is_owner() ? Privilege::owner : Privilege::guest;
    switch (request.verb) {
    case DeviceRequest::Verb::set:
        return reply(editor.set(request.device, request.settings, request.resets, privilege));
    case DeviceRequest::Verb::add:
        return reply(editor.add(request.device, request.uri, request.is_default, privilege));
    case DeviceRequest::Verb::identify:
        return reply(editor.identify(request.uri, privilege));
    case DeviceRequest::Verb::remove:
        editor.remove(request.device);
        return reply(registry.devices().list_devices());
    case DeviceRequest::Verb::set_up:
        return reply(set_up_machine(registry, privilege, request.uri, present));
    case DeviceRequest::Verb::reload:
        editor.reload();
        return reply(registry.devices().list_devices());
    default:
        return reply(registry.devices().operate(request));
    }
}

}  // namespace plotd
