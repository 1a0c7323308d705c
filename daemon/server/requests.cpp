#include "plotd/daemon/server/requests.hpp"

#include "plotd/daemon/jobs/control.hpp"
#include "plotd/daemon/server/watch.hpp"
#include "plotd/drivers/kit/link/scan.hpp"
#include "plotd/drivers/scope/outlet.hpp"

namespace plotd {
namespace {

// An operator wants to hear what came of a request: that the pen is up, or that the plot goes on.
bool machines_have_followed(const Spool& spool, const JobRecord& record) {
    return std::ranges::none_of(record.parts, [&](const Part& part) {
        const std::shared_ptr<Machine> machine =
            part.is_machine ? spool.fleet().find_machine(part.device) : nullptr;
        return machine != nullptr && !is_finished(part.state) &&
               (part.wish != Part::Wish::none || part.is_starting ||
                (part.state == JobState::queued && machine->is_next(record.id)));
    });
}

}  // namespace

void Requests::handle(const ListDevices& request) const {
    if (!request.scan) {
        return reply(spool.fleet().list_devices());
    }
    DeviceList found{scan_usb_ports()};
    std::ranges::move(scope::scan_sound_cards(), std::back_inserter(found.devices));
    reply(found);
}

void Requests::handle(const ListJobs& /*request*/) const {
    reply(spool.list_jobs());
}

void Requests::handle(const Fetch& request) const {
    reply(fetch_journal(spool, request));
}

void Requests::handle(const JobRequest& request) const {
    switch (request.verb) {
    case JobRequest::Verb::show:
        return reply(spool.record_of(request.job).report());
    case JobRequest::Verb::reprint:
        return reply(reprint_job(spool, request.job, request.changes));
    case JobRequest::Verb::watch:
        return watch_jobs(channel, spool, request.job, reply);
    case JobRequest::Verb::trace:
        trace_job(spool, request.job);
        break;
    case JobRequest::Verb::pause:
        pause_job(spool, request.job);
        break;
    case JobRequest::Verb::resume:
        resume_job(spool, request);
        break;
    case JobRequest::Verb::cancel:
        cancel_job(spool, request.job);
        break;
    }
    reply(await_job(
        channel, spool, request.job,
        [&](const JobRecord& record) { return machines_have_followed(spool, record); },
        Channel::Clock::now() + std::chrono::seconds(30)));
}

void Requests::handle(const DeviceRequest& request) const {
    const std::shared_ptr<Machine> machine = spool.fleet().machine(request.device);
    machine->operate([&](Rig& rig) {
        switch (request.verb) {
        case DeviceRequest::Verb::pen_up:
            return rig.set_pen(false);
        case DeviceRequest::Verb::pen_down:
            return rig.set_pen(true);
        case DeviceRequest::Verb::jog:
            return rig.jog(request.by);
        case DeviceRequest::Verb::home:
            return rig.home();
        case DeviceRequest::Verb::set_origin:
            return rig.set_origin();
        }
    });
    reply(spool.fleet().describe(machine->name()));
}

}  // namespace plotd
