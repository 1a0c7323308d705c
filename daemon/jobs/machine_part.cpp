#include "plotd/daemon/jobs/machine_part.hpp"

#include "plotd/daemon/jobs/states.hpp"

namespace plotd {
namespace {

void apply_progress(Part& part, const PlotProgress& progress, const JobRecord& record) {
    part.copy = progress.copy;
    part.pen = progress.pen;
    part.done_mm = progress.mark;
    for (const std::string& warning : progress.run_warnings) {
        add_once(part.run_warnings, warning);
    }
    if (progress.figures) {
        const double sheet_s = progress.figures->estimate_s;
        part.estimate_s = sheet_s * static_cast<double>(record.copies);
        part.remaining_s = progress.figures->remaining_s +
                           sheet_s * static_cast<double>(record.copies - 1 - progress.copy);
        part.cut_mm = progress.figures->cut_mm;
        part.warnings = progress.figures->warnings;
    } else {
        part.remaining_s = rough_time_left(part, record.last_mark, record.copies);
    }
}

class MachinePart final : public QueuedJob {
public:
    MachinePart(std::shared_ptr<Job> job, std::size_t position)
        : job_(std::move(job)), position_(position) {}

    std::uint64_t id() const override { return job_->id(); }
    JobRecord record() const override { return job_->record(); }
    const JobOptions& options() const override { return job_->setup().options; }

    Part part() const override {
        return job_->look([&](const JobRecord& record) { return record.parts[position_]; });
    }

    Glance glance() const override {
        return job_->look([&](const JobRecord& record, const PendingRequests& requests) {
            const Part& part = record.parts[position_];
            return Glance{part.state,
                          part.has_started,
                          is_ready(record),
                          requests[position_].stop,
                          record.toolpath_bytes,
                          record.input == JobState::open,
                          part.holds_machine()};
        });
    }

    std::filesystem::path toolpath_path() const override {
        return job_->store().toolpath_path(id());
    }
    std::filesystem::path checkpoint_path() const override {
        return job_->store().checkpoint_path(id(), position_);
    }

    std::optional<ResumeRequest> take_up() override {
        std::optional<ResumeRequest> resume;
        job_->update_and_save([&](JobRecord& record, PendingRequests& requests) {
            if (is_ready(record)) {
                apply_event(record.parts[position_], JobEvent::take_up);
                resume = std::exchange(requests[position_].resume, {});
                requests[position_].is_starting = true;
            }
        });
        return resume;
    }

    void report_waiting(const std::string& reason) override {
        if (part().reason != reason) {
            job_->update_and_save([&](JobRecord& record) {
                Part& part = record.parts[position_];
                part.reason = part.state == JobState::queued ? reason : part.reason;
            });
        }
    }

    void report_start(const std::string& placement, bool is_turned,
                      const PlotProgress& progress) override {
        const std::optional<std::string> fault =
            job_->update_and_save([&](JobRecord& record, PendingRequests& requests) {
                Part& part = record.parts[position_];
                part.has_started = true;
                part.placement = placement;
                part.is_turned = is_turned;
                part.restart_reason.clear();
                part.position_lost = false;
                part.wanted_pen = 0;
                part.wants.clear();
                apply_progress(part, progress, record);
                requests[position_].is_starting = false;
            });
        if (fault) {
            throw Error(*fault);
        }
    }

    void report_progress(const PlotProgress& progress) override {
        job_->update_in_memory([&](JobRecord& record) {
            apply_progress(record.parts[position_], progress, record);
            record.parts[position_].reason = progress.delay;
        });
    }

    void override_for_pen(const std::string& value) override {
        job_->update_and_save([&](JobRecord& record) {
            Part& part = record.parts[position_];
            const std::uint64_t first = record.pens.empty() ? 1 : record.pens.front().number;
            const std::uint64_t held = part.pen != 0 ? part.pen : first;
            const std::string entry =
                std::to_string(part.wanted_pen != 0 ? part.wanted_pen : held) + ':' + value;
            if (std::ranges::count(part.overrides, entry) == 0) {
                part.overrides.push_back(entry);
            }
        });
    }

    void report_position(bool is_lost) override {
        if (part().position_lost != is_lost) {
            job_->update_and_save(
                [&](JobRecord& record) { record.parts[position_].position_lost = is_lost; });
        }
    }

    void report_stop(const PlotStop& stop, bool is_position_lost) override {
        // In the order of PlotStop::Kind.
        constexpr std::array events{JobEvent::complete, JobEvent::pause, JobEvent::hold,
                                    JobEvent::cancel};
        job_->update_and_save([&](JobRecord& record, PendingRequests& requests) {
            Part& part = record.parts[position_];
            PendingRequest& request = requests[position_];
            request = {request.stop == StopRequest::cancel ? request.stop : StopRequest::none};
            if (is_finished(part.state)) {
                return;  // its drawing failed meanwhile
            }
            apply_event(part, events.at(static_cast<std::size_t>(stop.kind)), stop.reason);
            if (stop.progress) {
                apply_progress(part, *stop.progress, record);
            }
            // A start that was refused has not used the pen that was asked for, so that stays
            // wanted.
            part.wanted_pen = is_finished(part.state)
                                  ? 0
                                  : (stop.wanted_pen != 0 ? stop.wanted_pen : part.wanted_pen);
            if (is_finished(part.state) || !stop.wants.empty()) {
                part.wants = stop.wants;
            }
            part.position_lost = is_position_lost && !is_finished(part.state);
        });
    }

private:
    // A job whose client has sent nothing to draw yet does not keep others from the machine.
    bool is_ready(const JobRecord& record) const {
        const bool is_streaming = record.input == JobState::open && !record.needs_whole;
        return record.parts[position_].state == JobState::queued &&
               (record.has_whole_toolpath || (is_streaming && record.toolpath_bytes != 0));
    }

    std::shared_ptr<Job> job_;
    std::size_t position_;
};

}  // namespace

std::shared_ptr<QueuedJob> make_queued_job(std::shared_ptr<Job> job, std::size_t position) {
    return std::make_shared<MachinePart>(std::move(job), position);
}

}  // namespace plotd
