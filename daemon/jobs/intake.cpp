#include "plotd/daemon/jobs/intake.hpp"

#include <fmt/core.h>

#include "plotd/daemon/log/log.hpp"
#include "plotd/drivers/table.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/geometry/notation.hpp"

namespace plotd {

Intake::Intake(JobRegistry& registry, Open request)
    : registry_(registry), request_(std::move(request)) {
    const JobOptions options = JobOptions::parse(request_.options);
    JobRecord record{.name = options.name,
                     .created = unix_seconds(),
                     .needs_whole = options.whole,
                     .is_dry_run = options.dry_run};
    std::vector<AnyDevice> devices;
    const std::shared_lock settled = registry.devices().keep_devices();
    const std::vector<NamedDevice> selected = registry.devices().table()->select(request_.devices);
    request_.devices.clear();
    for (const NamedDevice& named : selected) {
        // Where the answer depends on the machine's size or speed, it is asked first.
        const bool asks = options.dry_run || options.measures() || options.holds_if_cut ||
                          (!options.page && devices.empty());
        devices.push_back(registry.devices().best_knowledge_of(named, asks));
        Part part{named.name, to_string(named.uri), named.device.as_machine() && !options.dry_run};
        if (part.is_machine) {
            part.state = options.hold ? JobState::held : JobState::queued;
            part.reason = options.hold ? "it was sent with hold=on" : "";
        }
        record.parts.push_back(part);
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
    request_.options["page"] = to_string(record.page);

    // The stages check the options that are theirs, before there is a job to fail.
    FanOut nowhere(record.page, options, registry.limits());
    const LayoutPass trial({record.page, record.area, options}, registry.limits(), nowhere);
    frame_clock_ = FrameClock(!options.whole || !request_.options.contains("whole"));
    job_ = registry.add_job(record, options);
    rendering_.emplace(*job_, std::move(devices));
}

void Intake::start() {
    log::info("job {} opened on {}", id(), join(request_.devices));
    if (is_journalled_) {
        Store& store = registry_.store();
        journal_.emplace(store.journal_path(id()), request_,
                         [&store](std::size_t bytes) { store.admit(bytes); });
    }
    rendering_->start();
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
        if (journal_->length() != published_) {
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
    return {id(), rendering_->vertices()};
}

void Intake::publish() {
    published_ = journal_ ? journal_->length() : 0;
    job_->update_in_memory([&](JobRecord& record) {
        record.journal_bytes = published_;
        rendering_->describe(record);
    });
    job_->look([&](const JobRecord& record) { registry_.devices().wake_machines_of(record); });
}

JobReport Intake::finish(JobState outcome, std::string reason) {
    const auto attempt = [&](auto step) {
        try {
            step();
        } catch (const std::exception& error) {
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
    if (job_->is_cancelled()) {
        outcome = JobState::cancelled;
        reason.clear();
    }
    const std::optional<std::string> unsaved = job_->update_and_save([&](JobRecord& record) {
        record.journal_bytes = journal_ ? journal_->length() : 0;
        rendering_->describe(record);
        close_input(record, outcome, reason, !is_held_back);
        for (Part& part : record.parts) {
            if (job_->setup().options.holds_if_cut && part.state == JobState::queued &&
                part.cut_mm > 0) {
                part.state = JobState::held;
                part.reason = fmt::format(
                    "{:.1f} mm of it lie beyond the machine's reach. Start it to draw the rest.",
                    part.cut_mm);
            }
        }
    });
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

void close_input(JobRecord& record, JobState outcome, const std::string& reason,
                 bool files_are_written) {
    record.input = outcome;
    record.reason = reason;
    const bool can_resume = outcome == JobState::failed && record.journal_bytes != 0;
    for (Part& part : record.parts) {
        const bool lacks_the_rest = part.is_machine ? record.needs_whole : !files_are_written;
        if (is_finished(part.state)) {
            continue;
        }
        if (can_resume && lacks_the_rest) {
            part.state = JobState::held;
            part.reason = fmt::format(
                "its drawing is incomplete ({}). Resume it to draw what there is.", reason);
        } else if (!part.is_machine || record.journal_bytes == 0) {
            part.state = outcome;
        }
    }
}

}  // namespace plotd
