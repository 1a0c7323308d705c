#include "plotd/daemon/jobs/machine_part.hpp"

#include "plotd/daemon/jobs/answers.hpp"
#include "plotd/daemon/jobs/states.hpp"
#include "plotd/daemon/machine/stops.hpp"

namespace plotd {
namespace {

void apply_progress(Part& part, const PlotProgress& progress, const JobRecord& record) {
    part.copy = progress.copy;
    part.pen = progress.pen;
    part.done_mm = progress.mark;
    add_remarks(part.run_remarks, progress.run_warnings);
    if (progress.figures) {
        const double sheet_s = progress.figures->estimate_s;
        part.figures.estimate_s = sheet_s * static_cast<double>(record.plan.copies);
        part.remaining_s = progress.figures->remaining_s +
                           sheet_s * static_cast<double>(record.plan.copies - 1 - progress.copy);
        part.figures.cut = progress.figures->cut;
    } else {
        part.remaining_s = record.rough_time_left(part);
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

    Snapshot snapshot() const override {
        return job_->look([&](const JobRecord& record, const PendingRequests& requests) {
            const Part& part = record.parts[position_];
            return Snapshot{part.state,
                            part.has_started,
                            is_ready(record),
                            requests[position_].stop,
                            record.progress.toolpath_bytes,
                            record.progress.input == JobState::open,
                            part.holds_machine(),
                            part.keeps_turn,
                            part.stop ? part.stop->number : 0,
                            part.stop ? part.stop->kind : StopKind::fault,
                            part.stop && part.stop->is_planned,
                            options().stops_for_loss && has_loss(record, part),
                            !part.reason.empty()};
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

    // A job that was held stays so, since it also waits to be started.
    void stop_before_start(const Snapshot& seen, const Stop& stop) override {
        change_if_unchanged(seen, [&](Part& part) {
            const bool is_paused = stop.is_planned && part.state != JobState::held;
            part.keeps_turn = stop.is_planned && (is_paused || part.keeps_turn);
            apply_event(part, is_paused ? JobEvent::pause : JobEvent::hold, stop);
        });
    }

    void withdraw_stop(const Snapshot& seen) override {
        change_if_unchanged(seen, [&](Part& part) {
            part.position_lost = false;
            if (part.state == JobState::held) {
                apply_event(part, JobEvent::hold, operator_stop("it waits to be started"));
            } else {
                apply_event(part, JobEvent::resume);
            }
        });
    }

    void answer(std::uint64_t stop, DeskMemory& desk) override {
        const auto change = [&](JobRecord& record, PendingRequests& requests) {
            if (job_->is_redrawing) {
                throw Error("the job is still being drawn from its journal");
            }
            answer_part(record, part_to_answer(record, stop), requests, {});
        };
        job_->commit(change, [&](const JobRecord& before) {
            update_desk(before.parts[part_to_answer(before, stop)], {}, desk);
        });
    }

    void report_waiting(const std::string& reason) override {
        if (part().reason != reason) {
            job_->update_and_save([&](JobRecord& record) {
                Part& part = record.parts[position_];
                part.reason = part.state == JobState::queued ? reason : part.reason;
            });
        }
    }

    void report_start(const FrozenPlacement& placement, bool is_turned,
                      const PlotProgress& progress) override {
        const std::optional<std::string> fault =
            job_->update_and_save([&](JobRecord& record, PendingRequests& requests) {
                Part& part = record.parts[position_];
                part.has_started = true;
                part.placement = placement;
                part.figures.is_turned = is_turned;
                part.restart_reason.clear();
                part.position_lost = false;
                part.has_attended = part.is_sheet_done = part.is_sheet_begun = false;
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

    void override_for_pen(bool speed, bool height) override {
        job_->update_and_save([&](JobRecord& record) {
            Part& part = record.parts[position_];
            const std::uint64_t first =
                record.figures.pens.empty() ? 1 : record.figures.pens.front().number;
            const std::uint64_t held = part.pen != 0 ? part.pen : first;
            const bool is_asked = part.stop && !part.stop->pens.empty();
            const std::uint64_t pen = is_asked ? part.stop->pens.front().number : held;
            const auto add_to = [&](std::vector<std::uint64_t>& pens, bool is_meant) {
                if (is_meant && std::ranges::count(pens, pen) == 0) {
                    pens.push_back(pen);
                }
            };
            add_to(part.overrides.speeds, speed);
            add_to(part.overrides.heights, height);
        });
    }

    void report_position(bool is_lost) override {
        if (part().position_lost != is_lost) {
            job_->update_and_save([&](JobRecord& record) {
                Part& part = record.parts[position_];
                part.position_lost = is_lost;
                if (!is_lost && part.stop && part.stop->kind == StopKind::position) {
                    note_position_found(*part.stop, part.device);
                    part.reason = part.stop->message;
                }
            });
        }
    }

    void report_end(const RunEnd& end, bool is_position_lost) override {
        // In the order of RunEnd::Kind.
        constexpr std::array events{JobEvent::complete, JobEvent::pause, JobEvent::hold,
                                    JobEvent::cancel, JobEvent::next_copy};
        const JobEvent event = events.at(static_cast<std::size_t>(end.kind));
        job_->update_and_save([&](JobRecord& record, PendingRequests& requests) {
            Part& part = record.parts[position_];
            PendingRequest& request = requests[position_];
            const bool goes_on = event == JobEvent::next_copy;
            const bool is_pause_asked = request.stop == StopRequest::pause;
            request = {request.stop == StopRequest::cancel ? request.stop : StopRequest::none};
            if (is_finished(part.state)) {
                return;  // its drawing failed meanwhile
            }
            if (event == JobEvent::pause || event == JobEvent::hold) {
                apply_event(part, event, end.stop);
            } else if (goes_on && is_pause_asked) {
                apply_event(part, JobEvent::pause, operator_stop());
            } else {
                apply_event(part, event, end.stop.message);
            }
            if (end.progress) {
                apply_progress(part, *end.progress, record);
                part.is_sheet_begun = event == JobEvent::pause;
            }
            part.is_sheet_done |= end.is_sheet_done;
            if (event == JobEvent::hold) {
                part.keeps_turn = !end.gives_up_turn;
            }
            part.position_lost = is_position_lost && !is_finished(part.state);
        });
    }

private:
    void change_if_unchanged(const Snapshot& seen, const std::function<void(Part&)>& change) {
        job_->update_and_save([&](JobRecord& record) {
            Part& part = record.parts[position_];
            if (part.state == seen.state && (part.stop ? part.stop->number : 0) == seen.stop) {
                change(part);
            }
        });
    }

    // A job whose client has sent nothing to draw yet does not keep others from the machine.
    bool is_ready(const JobRecord& record) const {
        const bool is_streaming =
            record.progress.input == JobState::open && !record.plan.needs_whole;
        return record.parts[position_].state == JobState::queued &&
               (record.progress.has_whole_toolpath ||
                (is_streaming && record.progress.toolpath_bytes != 0));
    }

    std::shared_ptr<Job> job_;
    std::size_t position_;
};

}  // namespace

std::shared_ptr<QueuedJob> make_queued_job(std::shared_ptr<Job> job, std::size_t position) {
    return std::make_shared<MachinePart>(std::move(job), position);
}

}  // namespace plotd
