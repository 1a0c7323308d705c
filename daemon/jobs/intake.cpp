#include "plotd/daemon/jobs/intake.hpp"

#include <fmt/core.h>

#include "plotd/daemon/jobs/states.hpp"
#include "plotd/daemon/log/log.hpp"
#include "plotd/daemon/machine/plot_run.hpp"
#include "plotd/drivers/table.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/geometry/notation.hpp"

namespace plotd {

namespace {

// A machine is asked first if the answer depends on its size or its speed.
Machine::Asking asking_for(const JobOptions& options, bool gives_page) {
    if (options.measures()) {
        return Machine::Asking::afresh;
    }
    return options.dry_run || options.holds_if_cut || gives_page ? Machine::Asking::briefly
                                                                 : Machine::Asking::never;
}

}  // namespace

Intake::Intake(JobRegistry& registry, Open request)
    : registry_(registry), request_(std::move(request)) {
    const JobOptions options = JobOptions::parse(request_.options);
    JobRecord record{.name = options.name,
                     .created = unix_seconds(),
                     .needs_whole = options.whole,
                     .is_dry_run = options.dry_run,
                     .identity = new_job_identity()};
    std::vector<AnyDevice> devices;
    const std::shared_lock settled = registry.devices().keep_devices();
    const std::vector<NamedDevice> selected = registry.devices().table()->select(request_.devices);
    request_.devices.clear();
    for (const NamedDevice& named : selected) {
        Part& part = record.parts.emplace_back(Part{named.name, to_string(named.uri)});
        const std::shared_ptr<Machine> machine = registry.devices().find_machine(named.name);
        AnyDevice device = named.device;
        if (machine) {
            device = admit_to(*machine, part, options, !options.page && devices.empty());
        } else if (options.offset && device->plotter(device->default_page())) {
            DeviceUri uri = named.uri;
            uri.options["offset"] = request_.options.at("offset");
            part.uri = to_string(uri);
            device = make_device(uri, registry.devices().table()->profile_folder());
        }
        devices.push_back(device);
        request_.devices.push_back(named.name);
        is_journalled_ |= ((!named.device.as_display() && !options.dry_run) || options.journal) &&
                          registry.store().keeps_journals();
    }
    record.page = options.page.value_or(devices.front()->default_page());
    record.area = Rect::of(record.page);
    for (const auto& device : devices) {
        device->check(record.page);
        record.area = record.area.intersection(device->reach_on(record.page));
    }
    adapt_to_plotters(record, options, devices);
    request_.options["page"] = to_string(record.page);

    // The stages check the options that are theirs, before there is a job to fail.
    FanOut nowhere(record.page, options, registry.limits());
    const LayoutPass trial({record.page, record.area, options}, registry.limits(), nowhere);
    frame_clock_ = FrameClock(!options.whole || !request_.options.contains("whole"));
    job_ = registry.add_job(record, options);
    rendering_.emplace(*job_, std::move(devices));
}

// Notes what the job's machines need of its strokes, and checks the options that are for plotters.
void Intake::adapt_to_plotters(JobRecord& record, const JobOptions& options,
                               const std::vector<AnyDevice>& devices) {
    StrokeNeeds needs;
    bool has_plotter = false;
    bool has_machine = false;
    for (std::size_t i = 0; i < devices.size(); ++i) {
        const std::optional<PlotterTraits> plotter = devices[i]->plotter(record.page);
        has_plotter |= plotter.has_value();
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
    if (options.optimising) {
        const auto machine = std::ranges::find_if(
            devices, [](const AnyDevice& device) { return device.as_machine() != nullptr; });
        const AnyDevice& timed = has_machine ? *machine : devices.front();
        record.pace = PaceSummary::of(timed->motion(record.page).value_or(usual_plotter));
    }
    record.is_for_one_pen = needs.has_one_pen;
    record.is_for_blade = needs.has_blade;
    record.overcut = needs.overcut;
    record.needs_whole |= needs.has_blade;
    record.copies = has_machine ? options.copies : 1;
    if (options.offset && !has_plotter) {
        warnings_.emplace_back("`offset` is for pen plotters, and was passed over");
    }
    if (!has_machine && (options.copies > 1 || options.refill)) {
        warnings_.emplace_back("`copies`, `refill` and `dip` take effect only on a machine");
    }
}

// Gives the part its first state, and gives the machine as far as it is known.
std::shared_ptr<const MachineDevice> Intake::admit_to(Machine& machine, Part& part,
                                                      const JobOptions& options, bool gives_page) {
    std::shared_ptr<const MachineDevice> device =
        machine.known_device(asking_for(options, gives_page));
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
        warnings_.push_back(
            unknown + (gives_page ? ", so the page is a guess" : ", so its reach is a guess"));
    }
    part.is_machine = !options.dry_run;
    if (part.is_machine) {
        part.state = options.hold ? JobState::held : JobState::queued;
        part.reason = options.hold ? "it was sent with hold=on"
                                   : (offline ? waiting_reason(machine.name(), *offline) : "");
    }
    return options.offset ? device->with_paper_at(*options.offset) : device;
}

void Intake::start() {
    log::info("job {} opened on {}", id(), join(request_.devices));
    Store& store = registry_.store();
    if (is_journalled_) {
        journal_.emplace(store.journal_path(id()), request_,
                         [&store](std::size_t bytes) { store.admit(bytes); });
    }
    const bool has_toolpath = is_journalled_ && job_->record().needs_toolpath();
    rendering_->start(has_toolpath ? std::optional(store.toolpath_path(id())) : std::nullopt);
    publish();
}

void Intake::run(const DrawingCommand& command) {
    job_->throw_if_cancelled();
    if (const auto* const frame = std::get_if<Frame>(&command)) {
        return accept(frame_clock_.stamp(*frame));
    }
    accept(command);
}

// A command is journalled only once it has been accepted, so a journal always replays.
void Intake::accept(const DrawingCommand& command) {
    rendering_->run(command);
    if (journal_) {
        journal_->append(command);
        if (written_bytes() != published_) {
            publish();
        }
    }
}

void Intake::flush() {
    if (journal_) {
        journal_->flush();
    }
    rendering_->flush();
    publish();
}

Synced Intake::sync() {
    flush();
    if (journal_) {
        journal_->sync();
    }
    rendering_->sync_toolpath();
    return {id(), rendering_->vertices()};
}

std::uint64_t Intake::written_bytes() const {
    return (journal_ ? journal_->length() : 0) + rendering_->toolpath_bytes();
}

void Intake::describe(JobRecord& record) const {
    record.journal_bytes = journal_ ? journal_->length() : 0;
    rendering_->describe(record);
    record.warnings.insert(record.warnings.end(), warnings_.begin(), warnings_.end());
}

void Intake::publish() {
    published_ = written_bytes();
    job_->update_in_memory([&](JobRecord& record) { describe(record); });
    job_->look([&](const JobRecord& record) { registry_.devices().wake_machines_of(record); });
}

JobReport Intake::finish(JobState outcome, std::string reason) {
    bool was_interrupted = false;  // by the daemon's stop, with a journal to finish the work from
    const auto attempt = [&](auto step) {
        try {
            step();
        } catch (const std::exception& error) {
            if (journal_ && dynamic_cast<const CalledOff*>(&error) != nullptr &&
                !job_->is_cancelled()) {
                was_interrupted = true;
                return;
            }
            reason = outcome == JobState::done ? error.what() : reason;
            outcome = JobState::failed;
        }
    };
    if (journal_) {
        attempt([&] { journal_->sync(); });
    }
    const bool is_held_back = outcome != JobState::done && job_->setup().options.gathers();
    if (!is_held_back && !job_->is_cancelled()) {
        attempt([&] { rendering_->release(); });
    }
    attempt([&] { rendering_->check_ended(); });
    attempt([&] { rendering_->finish(); });
    if (!job_->budget().is_called_off() || !needs_whole()) {
        attempt([&] { rendering_->sync_toolpath(); });
    } else {
        was_interrupted |= outcome == JobState::done && job_->record().needs_toolpath();
    }
    if (job_->is_cancelled()) {
        outcome = JobState::cancelled;
        reason.clear();
        was_interrupted = false;
    }

    // If both the drawing and its files are cut short, the job stays open in the index, and the
    // next daemon completes the files as it would after a crash.
    std::optional<std::string> unsaved;
    if (!was_interrupted || outcome == JobState::done) {
        unsaved = job_->update_and_save([&](JobRecord& record) {
            describe(record);
            was_interrupted ? put_off(record) : conclude(record, outcome, reason, !is_held_back);
        });
    }
    JobReport report = job_->record().report();
    if (unsaved) {
        report.warnings.push_back(*unsaved);
    }
    if (outcome != JobState::done) {
        report.reason = outcome == JobState::failed ? reason : "the job was cancelled";
        report.state = outcome;
    }
    return report;
}

// A machine that follows a stream draws as much as there is. For any other, a drawing that failed
// is made into a toolpath only if the operator resumes it.
void Intake::conclude(JobRecord& record, JobState outcome, const std::string& reason,
                      bool files_are_written) const {
    record.has_whole_toolpath =
        record.needs_toolpath() && (outcome == JobState::done || !record.needs_whole);
    close_input(record, outcome, reason, files_are_written);
    for (Part& part : record.parts) {
        if (job_->setup().options.holds_if_cut && part.state == JobState::queued &&
            part.cut_mm > 0) {
            apply_event(part, JobEvent::hold, overflow_reason(part.cut_mm));
        }
    }
}

// The journal has the whole drawing, but the daemon is stopping before it has all been drawn.
void Intake::put_off(JobRecord& record) const {
    record.input = JobState::done;
    for (std::size_t i = 0; i < record.parts.size(); ++i) {
        Part& part = record.parts[i];
        if (part.state == JobState::open && rendering_->device(i).as_display()) {
            apply_event(part, JobEvent::fail, "the daemon is stopping");
        } else if (part.state == JobState::open || part.state == JobState::queued) {
            apply_event(part, JobEvent::hold,
                        "the daemon was stopped before it was drawn. Resume it to draw it.");
        }
    }
}

}  // namespace plotd
