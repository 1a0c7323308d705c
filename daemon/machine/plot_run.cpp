#include "plotd/daemon/machine/plot_run.hpp"

#include <fmt/core.h>

#include "plotd/daemon/machine/plot_start.hpp"
#include "plotd/daemon/machine/survey.hpp"
#include "plotd/protocol/geometry/notation.hpp"

namespace plotd {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t steps_ahead = 1024;

// So many blocks of the toolpath are surveyed before the pen moves, and the rest while it draws.
constexpr int blocks_surveyed_first = 16;

// A pen that rests on the paper bleeds, so it is lifted when a live client keeps it waiting this
// long.
constexpr Duration longest_rest = 1s;

class PlotRun {
public:
    PlotRun(MachineConnection& connection, QueuedJob& job)
        : connection_(connection), runner_(connection.runner()), job_(job) {}

    PlotStop run(const ResumeRequest& request) {
        if (std::optional<PlotStop> stop = start(request)) {
            return *stop;
        }
        PlotStop stop = draw_pen_by_pen();
        checkpoint_->sync();
        if (stop.kind == PlotStop::Kind::done || stop.kind == PlotStop::Kind::cancelled) {
            connection_.park();
        }
        while (stop.kind == PlotStop::Kind::done && !asked_stop() && survey_->advance()) {
        }
        stop.progress = progress();
        if (stop.progress->figures) {
            std::ranges::copy(connection_.controller().warnings(),
                              std::back_inserter(stop.progress->figures->warnings));
        }
        return stop;
    }

    // After a fault. It does not need the controller, which may be gone.
    std::optional<PlotProgress> last_progress() const {
        return checkpoint_ ? std::optional(progress()) : std::nullopt;
    }

    std::optional<PlotStop> asked_stop() const {
        if (const StopRequest request = job_.glance().stop_request; request != StopRequest::none) {
            return PlotStop{request == StopRequest::pause ? PlotStop::Kind::paused
                                                          : PlotStop::Kind::cancelled};
        }
        if (runner_.is_stopping()) {
            return PlotStop{PlotStop::Kind::held, "the daemon was stopped during the plot."};
        }
        return std::nullopt;
    }

private:
    // Nothing is stored before all checks have passed, so a start that is refused leaves no trace.
    std::optional<PlotStop> start(const ResumeRequest& request) {
        const JobRecord record = job_.record();
        // Giving up closes the port, which may reset the board. A pause is not worth that in
        // mid-plot.
        runner_.is_called_off = [this] {
            const QueuedJob::Glance job = job_.glance();
            return job.stop_request == StopRequest::cancel ||
                   (job.stop_request == StopRequest::pause && !job.has_started);
        };
        connection_.begin(record.page);
        runner_.is_called_off = nullptr;
        PlotStart start = plan_start(connection_, job_, request);
        read_toolpath([&] {
            start.checkpoint.pen =
                start.checkpoint.pen != 0 ? start.checkpoint.pen : first_pen(record);
            steps_.emplace(job_, start.mapping, start.checkpoint.mark);
            survey_.emplace(job_, start.mapping,
                            connection_.knowledge().device->motion(record.page).value());
            for (int i = 0; i < blocks_surveyed_first && survey_->advance(); ++i) {
            }
        });
        if (start.is_first && !start.mapping.reach.contains(record.bounds)) {
            if (std::optional<PlotStop> stop = check_cut()) {
                return stop;
            }
        }
        checkpoint_.emplace(job_.checkpoint_path(), record.identity, start.checkpoint,
                            job_.toolpath_path());
        job_.report_start(start.frozen.to_text(), progress());
        return std::nullopt;
    }

    // The operator starts with the drawing's first pen in the holder, even if all of its ink is
    // cut.
    std::uint32_t first_pen(const JobRecord& record) const {
        ToolpathReader toolpath(job_.toolpath_path(), record.identity);
        const ToolpathBlock* const block = toolpath.next(record.toolpath_bytes);
        return block != nullptr ? block->pen.number : 0;
    }

    // The reach may have shrunk since the job was fitted, or since its cut was agreed to.
    std::optional<PlotStop> check_cut() {
        if (!job_.options().holds_if_cut && !job_.options().measures()) {
            return std::nullopt;
        }
        while (read_toolpath([&] { return survey_->advance(); })) {
            if (std::optional<PlotStop> stop = asked_stop()) {
                return stop;
            }
        }
        const PlotProgress surveyed{job_.part().done_mm, survey_->figures_at(0)};
        if (surveyed.figures->cut_mm <= job_.part().cut_mm + 0.01) {
            return std::nullopt;
        }
        return PlotStop{PlotStop::Kind::held, overflow_reason(surveyed.figures->cut_mm), 0,
                        surveyed};
    }

    // A toolpath that cannot be read is made again from the journal if the job begins again.
    template <class Read>
    auto read_toolpath(Read read) -> decltype(read()) {
        try {
            return read();
        } catch (const Error& error) {
            throw Error(with_restart_advice(error.what(), job_.id()));
        }
    }

    StepReader::Progress read_steps() {
        return read_toolpath([&] { return steps_->advance(); });
    }

    PlotProgress progress() const {
        return {checkpoint_->last().mark, survey_->figures_at(checkpoint_->last().mark)};
    }

    PlotStop draw_pen_by_pen() {
        while (true) {
            if (std::optional<PlotStop> stop = await_items()) {
                return *stop;
            }
            if (const Pen* const next = std::get_if<Pen>(&steps_->items().front())) {
                const Pen pen = *next;
                steps_->items().pop_front();
                if (std::optional<PlotStop> stop = take_pen(pen)) {
                    return *stop;
                }
            } else if (!draw()) {
                return asked_stop().value_or(
                    PlotStop{PlotStop::Kind::paused, "the machine's pause button was pressed"});
            }
        }
    }

    // The pen is up meanwhile. Gives nothing once there are items to work on.
    std::optional<PlotStop> await_items() {
        while (true) {
            if (std::optional<PlotStop> stop = asked_stop(); stop || !steps_->items().empty()) {
                return stop;
            }
            const StepReader::Progress progress = read_steps();
            if (progress == StepReader::Progress::ended) {
                return PlotStop{PlotStop::Kind::done};
            }
            if (progress == StepReader::Progress::waiting) {
                runner_.idle();
            }
        }
    }

    // A pen counts as being in the holder only once the operator has resumed from the pause that
    // asks for it, so a crash cannot skip the change.
    std::optional<PlotStop> take_pen(const Pen& pen) {
        const std::uint32_t held = checkpoint_->last().pen;
        if (held != pen.number && !connection_.controller().changes_pens()) {
            const std::string label = pen.label.empty() ? "" : quote(pen.label) + ", ";
            return PlotStop{PlotStop::Kind::paused,
                            fmt::format("put in pen {} ({}{}), then resume", pen.number, label,
                                        to_string(pen.colour)),
                            pen.number};
        }
        checkpoint_->save({checkpoint_->last().mark, pen.number});
        runner_.run([&] { return connection_.controller().take_pen(pen); },
                    [] { return Time::max(); });
        return std::nullopt;
    }

    void save(Mark mark) { checkpoint_->save({mark, checkpoint_->last().pen}); }

    // Draws until the pen is to be changed or the steps run out. False if it was interrupted.
    bool draw() {
        StepQueue queue(checkpoint_->last().mark);
        if (std::get<Step>(steps_->items().front()).action == Action::draw) {
            queue.add({Action::move, last_step_.to, last_step_.mark});
        }
        is_closed_ = false;
        fed_at_ = runner_.now();
        connection_.leave_origin();
        feed(queue);
        runner_.run([&] { return connection_.controller().draw(queue); },
                    [&] { return turn(queue); });
        if (!queue.is_interrupted()) {
            save(last_step_.mark);
        }
        return !queue.is_interrupted();
    }

    // The checkpoint is saved before any more bytes are sent, which bounds what is drawn twice
    // after a crash.
    Time turn(StepQueue& queue) {
        save(queue.proven());
        const Time now = runner_.now();
        if (now >= next_report_) {
            next_report_ = now + 100ms;
            PlotProgress report = progress();
            report.delay = queue.delay;
            job_.report_progress(report);
        }
        if (!queue.is_interrupted() && asked_stop()) {
            queue.interrupt();
            return now;
        }
        const bool was_dry = queue.size() == 0;
        const bool was_closed = is_closed_;
        feed(queue);
        const bool has_more_to_survey =
            !queue.is_interrupted() && read_toolpath([&] { return survey_->advance(); });
        if ((was_dry && queue.size() != 0) || was_closed != is_closed_ || has_more_to_survey) {
            return now;
        }
        return is_closed_ || queue.size() != 0 ? Time::max() : fed_at_ + longest_rest;
    }

    void feed(StepQueue& queue) {
        std::deque<StepReader::Item>& items = steps_->items();
        while (!is_closed_ && queue.size() < steps_ahead) {
            const StepReader::Progress progress =
                items.empty() ? read_steps() : StepReader::Progress::advanced;
            if (progress == StepReader::Progress::waiting) {
                fed_at_ = queue.size() != 0 ? runner_.now() : fed_at_;
                is_closed_ = runner_.now() >= fed_at_ + longest_rest;
                break;
            }
            is_closed_ = progress == StepReader::Progress::ended ||
                         (!items.empty() && std::holds_alternative<Pen>(items.front()));
            if (!is_closed_ && !items.empty()) {
                last_step_ = std::get<Step>(items.front());
                queue.add(last_step_);
                items.pop_front();
                fed_at_ = runner_.now();
            }
        }
        if (is_closed_) {
            queue.close();
        }
    }

    MachineConnection& connection_;
    ProtocolRunner& runner_;
    QueuedJob& job_;
    std::optional<StepReader> steps_;
    std::optional<Survey> survey_;
    std::optional<CheckpointWriter> checkpoint_;
    Step last_step_{};
    bool is_closed_ = false;
    Time fed_at_;
    Time next_report_;
};

}  // namespace

PlotStop run_plot(MachineConnection& connection, QueuedJob& job, const ResumeRequest& request) {
    PlotRun run(connection, job);
    const auto held = [&](const std::string& reason) {
        return PlotStop{PlotStop::Kind::held,
                        fmt::format("{}: {}", connection.setup().name, reason), 0,
                        run.last_progress()};
    };
    try {
        return run.run(request);
    } catch (const Refusal& refusal) {
        return held(refusal.what());
    } catch (const std::exception& fault) {
        const auto is_called_off = std::exchange(connection.runner().is_called_off, nullptr);
        const bool was_called_off = is_called_off && is_called_off();
        connection.recover(fault);
        if (const std::optional<PlotStop> stop = run.asked_stop(); stop && was_called_off) {
            return *stop;
        }
        const bool may_be_lost = job.glance().has_started && (!connection.runner().is_open() ||
                                                              connection.knowledge().is_in_doubt);
        return held(may_be_lost
                        ? fmt::format("{}{} {}", fault.what(),
                                      std::string_view(fault.what()).ends_with('.') ? "" : ".",
                                      position_notice)
                        : fault.what());
    }
}

PlotStop cancel_plot(MachineConnection& connection, const QueuedJob& job) {
    try {
        if (job.glance().has_started) {
            connection.begin(job.record().page);
            connection.require_position();
            connection.park();
        }
        return {PlotStop::Kind::cancelled};
    } catch (const std::exception& fault) {
        if (dynamic_cast<const Refusal*>(&fault) == nullptr) {
            connection.recover(fault);
        }
        return {PlotStop::Kind::cancelled,
                fmt::format("the carriage was left where it is: {}", fault.what())};
    }
}

std::string overflow_reason(double cut_mm) {
    return fmt::format("{:.1f} mm of it lie beyond the machine's reach. Start it to draw the rest.",
                       cut_mm);
}

}  // namespace plotd
