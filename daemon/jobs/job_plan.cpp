#include "plotd/daemon/jobs/job_plan.hpp"

#include <fmt/format.h>

#include "plotd/daemon/jobs/states.hpp"
#include "plotd/daemon/render/rendering.hpp"
#include "plotd/daemon/spool/random_digits.hpp"
#include "plotd/drivers/table.hpp"
#include "plotd/protocol/geometry/notation.hpp"

namespace plotd {
namespace {

// A machine is asked first if the answer depends on its size or its speed.
Machine::Query query_for(const JobOptions& options, bool gives_page) {
    if (options.measures()) {
        return Machine::Query::always;
    }
    return options.dry_run || options.stops_for_loss || gives_page ? Machine::Query::if_unknown
                                                                   : Machine::Query::never;
}

Size page_by_default(const Device& device, const JobOptions& options) {
    const Size page = options.viewport && device.has_screen()
                          ? Size{options.viewport->width(), options.viewport->height()}
                          : device.default_page();
    return options.is_landscape ? widened(page) : page;
}

// Only a page that follows its drawing can be too large here.
void check_page_limit(const std::optional<Size>& page) {
    if (page && std::max(page->width, page->height) > max_page_mm) {
        throw Error(fmt::format(
            "the drawing is {:.0f} × {:.0f} mm, which passes the page limit of {} mm; give a "
            "--scale such as 1:100, or --page and --fit",
            page->width, page->height, max_page_mm));
    }
}

// A client that has not described its drawing may have made it for this very page, so a reprint
// must keep that. Otherwise the journal has a page only if one was chosen.
void note_page(Options& given, const JobRecord& record) {
    if (given.contains("page")) {
        given["page"] = to_string(parse_size(given["page"]));
    } else if (!given.contains("own-page")) {
        given["page"] = to_string(record.plan.page);
        if (record.plan.is_for_machine) {
            given["own-page"] = "none";
        }
    }
}

void check_pen_heights(const JobOptions& options, const PenHeights& heights) try {
    for (const auto& [pen, height] : options.pen_heights) {
        heights.check_pen(height);
    }
} catch (const Error& error) {
    throw OptionError("pen-height", error.what());
}

// Notes what the job's machines need of its strokes, and checks the options that are for plotters.
void adapt_to_plotters(PlannedJob& job) {
    JobRecord& record = job.record;
    const JobOptions& options = job.options;
    const std::vector<AnyDevice>& devices = job.devices;
    StrokeNeeds needs;
    bool has_plotter = false;
    bool has_machine = false;
    for (std::size_t i = 0; i < devices.size(); ++i) {
        const std::optional<PlotterTraits> plotter = devices[i]->plotter(record.plan.page);
        has_plotter |= plotter.has_value();
        record.plan.has_cutter |= plotter && plotter->has_tool;
        if (plotter && plotter->heights) {
            check_pen_heights(options, *plotter->heights);
        }
        if (!plotter || !devices[i].as_machine()) {
            continue;
        }
        has_machine = true;
        needs = needs.with(*plotter);
        if (options.dip && devices[i].as_machine()->knows_size() &&
            !plotter->bed.contains(*options.dip)) {
            throw OptionError("dip", "lies beyond the reach of " + record.parts[i].device);
        }
    }
    if (options.optimising || has_machine) {
        const auto machine = std::ranges::find_if(
            devices, [](const AnyDevice& device) { return device.as_machine() != nullptr; });
        const AnyDevice& timed = has_machine ? *machine : devices.front();
        record.plan.pace = PaceSummary::of(timed->motion(record.plan.page).value_or(usual_plotter));
    }
    record.plan.is_for_machine = has_machine;
    record.plan.needs = needs;
    record.plan.needs_whole |= needs.has_blade;
    record.plan.copies = has_machine ? options.copies : 1;
    InkOptions ink = options.ink;
    ink.outfit.has_cutter = record.plan.has_cutter;
    if (ink.fill && ink.welds()) {
        job.record.plan.remarks.push_back(
            {"a blade cannot fill shapes, and cuts round them; if the cutter holds a pen, set "
             "`weld=off`"});
    }
    if (options.offset && !has_plotter) {
        job.record.plan.remarks.push_back({"`offset` is for pen plotters, and was ignored"});
    }
    if (!options.pen_order.empty() && !has_plotter) {
        job.record.plan.remarks.push_back({"`pen-order` is for pen plotters, and was ignored"});
    }
    if (!has_machine && (options.copies > 1 || options.refill)) {
        job.record.plan.remarks.push_back(
            {"`copies`, `refill` and `dip` take effect only on a machine"});
    }
}

// Sets the part's first state. Returns the machine's device as far as it is known, with the job's
// paper on it.
std::shared_ptr<const MachineDevice> admit_to(Machine& machine, Part& part, PlannedJob& job,
                                              bool gives_page) {
    const JobOptions& options = job.options;
    std::shared_ptr<const MachineDevice> device = machine.known_device(Machine::Query::never);
    const std::optional<std::string> offline = machine.offline_reason();
    if (!device->knows_size() && (options.measures() || options.dry_run || gives_page)) {
        const std::string unknown =
            fmt::format("the size of {} is unknown, as it {}", machine.name(),
                        offline ? "is offline" : "has not answered");
        if (options.measures() && !options.dry_run) {
            throw Error(unknown +
                        ", so nothing can be fitted to it. Connect it, or give the device its "
                        "`size` or `paper`.");
        }
        job.record.plan.remarks.push_back(
            {unknown + (gives_page ? ", so the page is a guess" : ", so its reach is a guess")});
    }
    part.is_machine = !options.dry_run;
    if (part.is_machine) {
        part.state = JobState::queued;
        part.reason = offline ? waiting_reason(machine.name(), *offline) : "";
        if (options.hold) {
            apply_event(part, JobEvent::hold, operator_stop("it was sent with hold=on"));
        }
    }
    return with_job_offset(device, options.offset);
}

// Has the job's machines tell what its plan depends on.
void ask_machines(const DeviceRegistry& devices, const Open& request, const JobOptions& options) {
    bool gives_page = !options.page;
    for (const NamedDevice& named : devices.table()->select(request.devices)) {
        if (const std::shared_ptr<Machine> machine = devices.find_machine(named.name)) {
            machine->known_device(query_for(options, gives_page));
        }
        gives_page = false;
    }
}

}  // namespace

PlannedJob plan_job(JobRegistry& registry, Open& request) {
    PlannedJob job{JobOptions::parse(request.options)};
    const JobOptions& options = job.options;
    check_page_limit(options.page);
    ask_machines(registry.devices(), request, options);
    job.devices_kept = registry.devices().keep_devices();
    std::vector<AnyDevice>& devices = job.devices;
    JobRecord& record = job.record;
    record.plan = {.name = options.name,
                   .created = unix_seconds(),
                   .identity = random_digits(),
                   .needs_whole = options.whole,
                   .is_dry_run = options.dry_run};
    const std::vector<NamedDevice> selected = registry.devices().table()->select(request.devices);
    request.devices.clear();
    for (const NamedDevice& named : selected) {
        Part& part = record.parts.emplace_back(Part{named.name, to_string(named.uri)});
        const std::shared_ptr<Machine> machine = registry.devices().find_machine(named.name);
        AnyDevice device = named.device;
        if (machine) {
            device = admit_to(*machine, part, job, !options.page && devices.empty());
        } else if (options.offset && device->plotter(device->default_page())) {
            DeviceUri uri = named.uri;
            uri.options["offset"] = request.options.at("offset");
            part.uri = to_string(uri);
            device = make_device(uri, registry.devices().table()->profile_folder());
        }
        // A machine at work takes up a changed setting later than the table does.
        if (const auto plotter = named.device->plotter(named.device->default_page());
            plotter && record.plan.pen_widths.empty()) {
            record.plan.pen_widths = to_string(plotter->pen_widths);
        }
        devices.push_back(device);
        request.devices.push_back(named.name);
        job.is_journalled |=
            ((!named.device.as_display() && !options.dry_run) || options.journal) &&
            registry.store().keeps_journals();
    }
    record.plan.page = options.page.value_or(page_by_default(*devices.front(), options));
    if (options.viewport &&
        std::ranges::none_of(devices, [](const auto& device) { return device->has_screen(); })) {
        job.record.plan.remarks.push_back({"`viewport` is for scopes, and was ignored"});
    }
    record.plan.area = Rect::of(record.plan.page);
    for (const auto& device : devices) {
        device->check(record.plan.page);
        record.plan.area = record.plan.area.intersection(device->reach_on(record.plan.page));
    }
    adapt_to_plotters(job);
    note_page(request.options, record);
    Options given = request.options;
    if (record.plan.needs_whole) {
        given["whole"] = "on";
    }
    record.plan.options = JobOptions::resolved(given);
    record.plan.options["page"] = to_string(record.plan.page);
    job.options = record.plan.job_options();

    // The stages check the options that are theirs, before there is a job to fail.
    const Rendering trial({record.plan.page, record.plan.area, options}, registry.limits(), {});
    return job;
}

}  // namespace plotd
