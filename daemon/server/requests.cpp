#include "plotd/daemon/server/requests.hpp"

#include "plotd/daemon/jobs/control.hpp"
#include "plotd/daemon/server/watch.hpp"
#include "plotd/drivers/kit/link/scan.hpp"
#include "plotd/drivers/scope/outlet.hpp"

namespace plotd {
namespace {

// An operator wants to hear what came of a request: that the pen is up, or that the plot goes on.
bool machines_have_followed(const JobRegistry& registry, const JobRecord& record) {
    return std::ranges::none_of(record.parts, [&](const Part& part) {
        const std::shared_ptr<Machine> machine =
            part.is_machine ? registry.devices().find_machine(part.device) : nullptr;
        return machine != nullptr && !is_finished(part.state) &&
               (part.pending_request != Part::PendingRequest::none || part.is_starting ||
                (part.state == JobState::queued && machine->is_next(record.id)));
    });
}

}  // namespace

void Requests::handle(const ListDevices& request) const {
    if (!request.scan) {
        return reply(registry.devices().list_devices());
    }
    DeviceList found{scan_usb_ports()};
    std::ranges::move(scope::scan_sound_cards(), std::back_inserter(found.devices));
    reply(found);
}

void Requests::handle(const ListJobs& /*request*/) const {
    reply(registry.list_jobs());
}

void Requests::handle(const Fetch& request) const {
    reply(fetch_journal(registry, request));
}

void Requests::handle(const JobRequest& request) const {
    switch (request.verb) {
    case JobRequest::Verb::show:
        return reply(registry.record_of(request.job).report());
    case JobRequest::Verb::reprint:
        return reply(reprint_job(registry, request.job, request.changes));
    case JobRequest::Verb::watch:
        return watch_jobs(client, registry, request.job, reply);
    case JobRequest::Verb::trace:
        trace_job(registry, request.job);
        break;
    case JobRequest::Verb::pause:
        pause_job(registry, request.job);
        break;
    case JobRequest::Verb::resume:
        resume_job(registry, request);
        break;
    case JobRequest::Verb::cancel:
        cancel_job(registry, request.job);
        break;
    }
    reply(await_job(
        client, registry, request.job,
        [&](const JobRecord& record) { return machines_have_followed(registry, record); },
        ClientStream::Clock::now() + std::chrono::seconds(30)));
}

void Requests::handle(const DeviceRequest& request) const {
    const std::shared_ptr<Machine> machine = registry.devices().machine(request.device);
    machine->operate([&](MachineConnection& connection) {
        switch (request.verb) {
        case DeviceRequest::Verb::pen_up:
            return connection.set_pen(false);
        case DeviceRequest::Verb::pen_down:
            return connection.set_pen(true);
        case DeviceRequest::Verb::jog:
            return connection.jog(request.by);
        case DeviceRequest::Verb::home:
            return connection.home();
        case DeviceRequest::Verb::set_origin:
            return connection.set_origin();
        }
    });
    reply(registry.devices().describe(machine->name()));
}

}  // namespace plotd
