#include "plotd/daemon/machine/plot_run.hpp"

#include <fmt/core.h>

#include "plotd/daemon/log/log.hpp"
#include "plotd/daemon/machine/survey.hpp"
#include "plotd/daemon/spool/checkpoint.hpp"
#include "plotd/protocol/geometry/notation.hpp"

namespace plotd {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t steps_ahead = 1024;

// A pen that rests on the paper bleeds, so it is lifted when a live client keeps it waiting this
// long.
constexpr Duration longest_rest = 1s;

CheckpointFile open_checkpoint(const QueuedJob& job) {
    return CheckpointFile(job.job->store().checkpoint_path(job.job->id(), job.position));
}

class PlotRun {
public:
    struct Stop {
        JobState state;
        std::string reason;
        std::uint32_t wanted_pen = 0;
    };

    PlotRun(MachineConnection& connection, const QueuedJob& job)
        : connection_(connection), job_(job), file_(open_checkpoint(job)) {}

    Stop run() {
        prepare();
        while (true) {
            if (std::optional<Stop> stop = await_items()) {
                return *stop;
            }
            if (const Pen* const next = std::get_if<Pen>(&toolpath_->items().front())) {
                const Pen pen = *next;
                toolpath_->items().pop_front();
                if (std::optional<Stop> stop = take_pen(pen)) {
                    return *stop;
                }
            } else if (!draw()) {
                return asked_stop().value_or(
                    Stop{JobState::paused, "the machine's pause button was pressed"});
            }
        }
    }

    void describe(Part& part) const {
        survey_->describe(part, file_.last().mark);
        const std::vector<std::string> warnings = connection_.controller().warnings();
        part.warnings.insert(part.warnings.end(), warnings.begin(), warnings.end());
    }

    void sync() const { file_.sync(); }

private:
    void prepare() {
        take_over(connection_, job_);
        connection_.begin(job_.job->setup().page);
        const Part part = job_.part();
        if (part.is_confirmed) {
            connection_.confirm_position();
        }
        connection_.require_position();
        save(std::max(0.0, file_.last().mark - part.back_mm), file_.last().pen);
        const Size page = job_.job->setup().page;
        const Device& device = *connection_.learned();
        toolpath_.emplace(*job_.job, device.reach_on(page), file_.last().mark);
        survey_.emplace(*job_.job, device);
        // What is gathered comes out all at once, which must not happen while the pen moves.
        while (survey_->advance(1s) && job_.job->setup().options.gathers() && !asked_stop()) {
        }
        job_.update_and_save([&](Part& now) {
            now.has_started = true;
            now.position_lost = now.is_confirmed = now.is_starting = false;
            now.back_mm = 0;
            now.wanted_pen = 0;
            describe(now);
        });
    }

    void save(Mark mark, std::uint32_t pen) { file_.save({mark, pen, connection_.calibration()}); }

    std::optional<Stop> asked_stop() const {
        const Part::PendingRequest pending_request = job_.job->look(
            [&](const JobRecord& record) { return record.parts[job_.position].pending_request; });
        if (pending_request != Part::PendingRequest::none) {
            return Stop{pending_request == Part::PendingRequest::pause ? JobState::paused
                                                                       : JobState::cancelled};
        }
        if (connection_.runner().is_stopping()) {
            return Stop{JobState::held, "the daemon was stopped during the plot."};
        }
        return std::nullopt;
    }

    // With the pen up. Nothing when there are items to work on.
    std::optional<Stop> await_items() {
        while (true) {
            if (std::optional<Stop> stop = asked_stop(); stop || !toolpath_->items().empty()) {
                return stop;
            }
            const Toolpath::Progress progress = toolpath_->advance();
            if (progress == Toolpath::Progress::ended) {
                survey_->advance(1h);
                return Stop{JobState::done};
            }
            if (progress == Toolpath::Progress::waiting) {
                connection_.runner().idle();
            }
        }
    }

    // The first pen is taken to be in the holder. Once another has been asked for, that one is.
    std::optional<Stop> take_pen(const Pen& pen) {
        const std::uint32_t held = file_.last().pen;
        save(file_.last().mark, pen.number);
        if (held != 0 && held != pen.number && !connection_.controller().changes_pens()) {
            const std::string label = pen.label.empty() ? "" : quote(pen.label) + ", ";
            return Stop{JobState::paused,
                        fmt::format("put in pen {} ({}{}), then resume", pen.number, label,
                                    to_string(pen.colour)),
                        pen.number};
        }
        connection_.runner().run([&] { return connection_.controller().take_pen(pen); },
                                 [] { return Time::max(); });
        return std::nullopt;
    }

    // Until the pen is to be changed or the steps run out. False if it was interrupted.
    bool draw() {
        StepQueue queue(file_.last().mark);
        if (std::get<Step>(toolpath_->items().front()).action == Action::draw) {
            queue.add({Action::move, last_step_.to, last_step_.mark});
        }
        is_closed_ = false;
        fed_at_ = connection_.runner().now();
        connection_.leave_origin();
        feed(queue);
        connection_.runner().run([&] { return connection_.controller().draw(queue); },
                                 [&] { return turn(queue); });
        if (!queue.is_interrupted()) {
            save(last_step_.mark, file_.last().pen);
        }
        return !queue.is_interrupted();
    }

    // The checkpoint is saved before any more goes out, which bounds what a crash can make it
    // redraw.
    Time turn(StepQueue& queue) {
        if (queue.proven() != file_.last().mark) {
            save(queue.proven(), file_.last().pen);
        }
        const Time now = connection_.runner().now();
        if (now >= next_report_) {
            next_report_ = now + 100ms;
            job_.job->update_in_memory([&](JobRecord& record) {
                Part& part = record.parts[job_.position];
                survey_->describe(part, queue.proven());
                part.reason = queue.delay;
            });
        }
        if (!queue.is_interrupted() && asked_stop()) {
            queue.interrupt();
            return now;
        }
        const bool was_dry = queue.size() == 0;
        const bool was_closed = is_closed_;
        feed(queue);
        const bool has_more_to_survey = survey_->advance(0s);
        if ((was_dry && queue.size() != 0) || was_closed != is_closed_ || has_more_to_survey) {
            return now;
        }
        return is_closed_ || queue.size() != 0 ? Time::max() : fed_at_ + longest_rest;
    }

    void feed(StepQueue& queue) {
        std::deque<Toolpath::Item>& items = toolpath_->items();
        while (!is_closed_ && queue.size() < steps_ahead) {
            const Toolpath::Progress progress =
                items.empty() ? toolpath_->advance() : Toolpath::Progress::advanced;
            if (progress == Toolpath::Progress::waiting) {
                fed_at_ = queue.size() != 0 ? connection_.runner().now() : fed_at_;
                is_closed_ = connection_.runner().now() >= fed_at_ + longest_rest;
                break;
            }
            is_closed_ = progress == Toolpath::Progress::ended ||
                         (!items.empty() && std::holds_alternative<Pen>(items.front()));
            if (!is_closed_ && !items.empty()) {
                last_step_ = std::get<Step>(items.front());
                queue.add(last_step_);
                items.pop_front();
                fed_at_ = connection_.runner().now();
            }
        }
        if (is_closed_) {
            queue.close();
        }
    }

    MachineConnection& connection_;
    const QueuedJob& job_;
    CheckpointFile file_;
    std::optional<Toolpath> toolpath_;
    std::optional<Survey> survey_;
    Step last_step_{};
    bool is_closed_ = false;
    Time fed_at_;
    Time next_report_;
};

void hold(MachineConnection& connection, const QueuedJob& job, const std::exception& fault,
          const std::function<void()>& release) {
    std::string reason = fault.what();
    const bool is_about_position = dynamic_cast<const PositionError*>(&fault) != nullptr;
    if (!is_about_position) {
        connection.recover(fault);
    }
    const bool is_unheard = !connection.runner().is_open();
    release();
    job.update_and_save([&](Part& part) {
        if (!is_about_position && part.has_started && (is_unheard || connection.is_in_doubt())) {
            reason += fmt::format(" {}", position_notice);
        }
        part.state = JobState::held;
        part.reason = fmt::format("{}: {}", part.device, reason);
        part.position_lost |= connection.is_in_doubt();
        part.is_starting = part.is_confirmed = false;
        part.pending_request = part.pending_request == Part::PendingRequest::pause
                                   ? Part::PendingRequest::none
                                   : part.pending_request;
    });
}

}  // namespace

void take_over(MachineConnection& connection, const QueuedJob& job) {
    const Part part = job.part();
    if (part.has_started && !connection.learned()) {
        connection.leave_origin();
        connection.calibration() = open_checkpoint(job).last().calibration;
        if (part.position_lost) {
            connection.doubt_position();
        }
    }
}

void hand_back(MachineConnection& connection, const QueuedJob& job) {
    if (job.part().has_started) {
        CheckpointFile file = open_checkpoint(job);
        file.save({file.last().mark, file.last().pen, connection.calibration()});
        file.sync();
        job.update_and_save([&](Part& part) { part.position_lost = connection.is_in_doubt(); });
    }
}

void run_plot(MachineConnection& connection, const QueuedJob& job,
              const std::function<void()>& release) {
    try {
        PlotRun run(connection, job);
        const PlotRun::Stop stop = run.run();
        if (is_finished(stop.state)) {
            connection.park();
        }
        run.sync();
        release();
        job.update_and_save([&](Part& part) {
            run.describe(part);
            part.state = stop.state;
            part.reason = stop.reason;
            part.wanted_pen = stop.wanted_pen;
            part.pending_request = part.pending_request == Part::PendingRequest::pause
                                       ? Part::PendingRequest::none
                                       : part.pending_request;
        });
    } catch (const std::exception& fault) {
        hold(connection, job, fault, release);
    }
}

void cancel_plot(MachineConnection& connection, const QueuedJob& job,
                 const std::function<void()>& release) {
    std::string reason;
    try {
        if (job.part().has_started) {
            take_over(connection, job);
            connection.begin(job.job->setup().page);
            connection.require_position();
            connection.park();
        }
    } catch (const std::exception& fault) {
        reason = fmt::format("the carriage was left where it is: {}", fault.what());
        if (dynamic_cast<const PositionError*>(&fault) == nullptr) {
            connection.recover(fault);
        }
    }
    release();
    job.update_and_save([&](Part& part) {
        part.state = JobState::cancelled;
        part.reason = reason;
        part.wanted_pen = 0;
        part.position_lost = false;
    });
}

}  // namespace plotd
