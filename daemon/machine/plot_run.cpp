#include "plotd/daemon/machine/plot_run.hpp"

#include <fmt/format.h>

#include "plotd/daemon/machine/desk_check.hpp"
#include "plotd/daemon/machine/plot_start.hpp"
#include "plotd/daemon/machine/queue_feeder.hpp"

namespace plotd {
namespace {

using namespace std::chrono_literals;

// This many blocks of the toolpath are timed before the pen moves, and the rest while it draws.
constexpr int blocks_timed_first = 16;

class DamagedToolpath : public Error {
public:
    using Error::Error;
};

void end_sheet(MachineConnection& connection, DeskMemory& desk, Size page, std::uint32_t pen) {
    connection.end_sheet(pen);
    note_pen_put_away(desk, connection.device().plotter(page).value().carousel);
    if (connection.device().feeds_paper()) {
        desk.note_fresh_sheet();
    }
}

class PlotRun {
public:
    PlotRun(MachineConnection& connection, DeskMemory& desk, QueuedJob& job)
        : connection_(connection), runner_(connection.runner()), desk_(desk), job_(job) {}

    RunEnd run(const ResumeRequest& request) {
        if (std::optional<RunEnd> end = start(request)) {
            return *end;
        }
        RunEnd end = draw_pen_by_pen();
        checkpoint_->sync();
        if (end.kind == RunEnd::Kind::done || end.kind == RunEnd::Kind::cancelled) {
            end_sheet(connection_, desk_, page_, checkpoint_->last().pen);
        }
        if (end.kind == RunEnd::Kind::done &&
            checkpoint_->last().copy + 1 < job_.options().copies) {
            end = prepare_next_sheet();
        }
        // Read to the end, so that a job that is done has its final time and cut.
        while (end.kind == RunEnd::Kind::done && !runner_.is_stopping() && remaining_->advance()) {
        }
        end.progress = progress();
        std::ranges::copy(connection_.controller().warnings(),
                          std::back_inserter(end.progress->run_warnings));
        return end;
    }

    // After a fault. It does not need the controller, which may be gone.
    std::optional<PlotProgress> last_progress() const {
        return checkpoint_ ? std::optional(progress()) : std::nullopt;
    }

    std::optional<RunEnd> requested_stop() const {
        if (const StopRequest request = job_.snapshot().stop_request;
            request != StopRequest::none) {
            return RunEnd{
                request == StopRequest::pause ? RunEnd::Kind::paused : RunEnd::Kind::cancelled,
                operator_stop()};
        }
        if (runner_.is_stopping()) {
            return RunEnd{RunEnd::Kind::held, fault_stop("the daemon was stopped during the plot.",
                                                         job_.snapshot().has_started)};
        }
        return std::nullopt;
    }

private:
    // Nothing is stored before all checks have passed, so a start that is refused leaves no trace.
    std::optional<RunEnd> start(const ResumeRequest& request) {
        const JobRecord record = job_.record();
        page_ = record.plan.page;
        // A cancel may end the wait for the machine to answer. A pause may do so only before the
        // plot has begun, because giving up closes the port, which may reset the board.
        runner_.is_interrupted = [this] {
            const QueuedJob::Snapshot job = job_.snapshot();
            return job.stop_request == StopRequest::cancel ||
                   (job.stop_request == StopRequest::pause && !job.has_started);
        };
        if (request.remedy == Remedy::same) {
            connection_.accept_machine();
        } else if (request.remedy == Remedy::replaced) {
            connection_.replace_machine(desk_);
        }
        connection_.begin(record.plan.page);
        runner_.is_interrupted = nullptr;
        PlotStart start = plan_start(connection_, job_, request, desk_.state());
        if (std::optional<RunEnd> stop = check_new_machine(record, request)) {
            return stop;
        }
        mapping_ = start.mapping;
        check_preparation(connection_, record, dip_place());
        read_toolpath([&] {
            if (start.checkpoint.pen == 0) {
                start.checkpoint.pen = first_pen().number;
            }
            steps_.emplace(job_, course(), start.checkpoint.mark);
            begin_timing();
        });
        if (start.is_first && !start.mapping.reach.contains(record.figures.bounds)) {
            if (std::optional<RunEnd> stop = check_cut()) {
                return stop;
            }
        }
        checkpoint_.emplace(job_.checkpoint_path(), record.plan.identity, start.checkpoint,
                            job_.toolpath_path());
        const Part before = job_.part();
        job_.report_start(start.frozen,
                          start.is_first ? plotter().is_turned : before.figures.is_turned,
                          progress());
        has_attended_ = before.has_attended && !request.from_start;
        if (start.checkpoint.mark == 0) {
            waited_ = 0;
            if (start.is_first || start.checkpoint.copy != before.copy || !before.is_sheet_begun) {
                connection_.send_own_lines(Controller::Moment::start, start.checkpoint.pen);
            }
        }
        return std::nullopt;
    }

    // After a replacement, the operator's answers about paper and pens no longer hold.
    std::optional<RunEnd> check_new_machine(const JobRecord& record, const ResumeRequest& request) {
        const Part part = job_.part();
        if (!connection_.take_replaced_flag() || request.from_start || part.is_sheet_done) {
            return std::nullopt;
        }
        if (part.has_started) {
            throw Refusal(replaced_machine_stop(record.id));
        }
        const DeskCheck check{record, part, job_.options(), plotter()};
        const std::optional<Stop> stop = check.stop_for({}, desk_.state());
        return stop ? std::optional(RunEnd{RunEnd::Kind::paused, *stop}) : std::nullopt;
    }

    PlotterTraits plotter() const { return connection_.device().plotter(page_).value(); }
    Course course() const { return {mapping_, plotter(), std::nullopt, job_.part().overrides}; }

    // If the job can go on, the pen that it needs now counts as being in the machine.
    std::optional<Stop> check_desk(const DeskNeeds& needs) {
        const JobRecord record = job_.record();
        Part part = job_.part();
        part.pen = checkpoint_->last().pen;
        const DeskCheck check{record, part, job_.options(), plotter()};
        std::optional<Stop> stop = check.stop_for(needs, desk_.state());
        if (stop) {
            desk_.doubt_pens(stop->pens);
        } else if (needs.moment == DeskNeeds::Moment::next_pen) {
            desk_.note_pens(check.pens_after_taking(*needs.pen));
        }
        return stop;
    }

    RunEnd prepare_next_sheet() {
        const Pen first = read_toolpath([&] { return first_pen(); });
        connection_.expect_pen(course().pen_for(first));
        const std::optional<Stop> stop = check_desk({DeskNeeds::Moment::next_sheet});
        return {.kind = stop ? RunEnd::Kind::paused : RunEnd::Kind::next_copy,
                .stop = stop.value_or(Stop{}),
                .is_sheet_done = true};
    }

    // On the page as the machine lays it now.
    std::optional<PagePoint> dip_place() const {
        const std::optional<PagePoint> dip = job_.options().dip;
        return dip ? std::optional(mapping_(*dip)) : std::nullopt;
    }

    void begin_timing() {
        Course timed = course();
        timed.motion = connection_.device().motion(page_).value();
        timed.motion->dip = dip_place();
        // If this throws, the previous estimate stays, which progress() needs.
        remaining_ = std::make_unique<RemainingTime>(job_, timed);
        for (int i = 0; i < blocks_timed_first && remaining_->advance(); ++i) {
        }
    }

    // The operator starts with the drawing's first pen in the holder, even if all of its ink is
    // cut.
    Pen first_pen() const {
        const JobRecord record = job_.record();
        ToolpathReader toolpath(job_.toolpath_path(), record.plan.identity);
        const ToolpathBlock* const block = toolpath.next(record.progress.toolpath_bytes);
        return block != nullptr ? block->pen : Pen{.number = 0};
    }

    // The reach may have been unknown when the job came, or may have shrunk since.
    std::optional<RunEnd> check_cut() {
        if (!job_.options().stops_for_loss) {
            return std::nullopt;
        }
        while (read_toolpath([&] { return remaining_->advance(); })) {
            if (std::optional<RunEnd> stop = requested_stop()) {
                return stop;
            }
        }
        Part part = job_.part();
        const PlotProgress found{part.done_mm, remaining_->figures_at(0), "",
                                 static_cast<std::uint32_t>(part.copy),
                                 static_cast<std::uint32_t>(part.pen)};
        part.figures.cut = found.figures->cut;
        const std::optional<Stop> stop = loss_stop(job_.record(), part);
        if (!stop) {
            return std::nullopt;
        }
        return RunEnd{
            .kind = RunEnd::Kind::held, .stop = *stop, .progress = found, .gives_up_turn = true};
    }

    // A toolpath that cannot be read is made again from the journal if the job begins again.
    template <class Read>
    auto read_toolpath(Read read) -> decltype(read()) {
        try {
            return read();
        } catch (const Error& error) {
            throw DamagedToolpath(error.what());
        }
    }

    PlotProgress progress() const {
        const Checkpoint& at = checkpoint_->last();
        return {.mark = at.mark,
                .figures = remaining_->figures_at(at.mark),
                .copy = at.copy,
                .pen = at.pen,
                .run_warnings = std::vector(warnings_.begin(), warnings_.end())};
    }

    RunEnd draw_pen_by_pen() {
        while (true) {
            if (std::optional<RunEnd> stop = await_items()) {
                return *stop;
            }
            if (connection_.adopt_settings()) {
                read_toolpath([&] { begin_timing(); });
                if (pen_ && std::holds_alternative<Step>(steps_->items().front())) {
                    use_pen(*pen_);
                }
            }
            if (const Pen* const next = std::get_if<Pen>(&steps_->items().front())) {
                const Pen pen = *next;
                steps_->items().pop_front();
                if (std::optional<RunEnd> stop = take_pen(pen)) {
                    return *stop;
                }
            } else if (!draw()) {
                return requested_stop().value_or(RunEnd{
                    RunEnd::Kind::paused, operator_stop("the machine's pause button was pressed")});
            }
        }
    }

    // The pen is up meanwhile. Gives nothing once there are items to work on.
    std::optional<RunEnd> await_items() {
        while (true) {
            if (std::optional<RunEnd> stop = requested_stop(); stop || !steps_->items().empty()) {
                return stop;
            }
            const StepReader::Progress progress = read_toolpath([&] { return steps_->advance(); });
            if (progress == StepReader::Progress::ended) {
                return RunEnd{RunEnd::Kind::done};
            }
            if (progress == StepReader::Progress::waiting) {
                runner_.idle();
            }
        }
    }

    // A pen counts as being in the holder, and a stop as attended to, only once the operator has
    // resumed from the pause that asks for it. So a crash cannot skip either.
    std::optional<RunEnd> take_pen(const Pen& pen) {
        Checkpoint at = checkpoint_->last();
        // After `resume --back`, the stops that it went back over are due again.
        at.pauses = std::min(at.pauses, pen.stops.pauses);
        at.refills = std::min(at.refills, pen.stops.refills);
        if (std::exchange(has_attended_, false)) {
            at.pauses = std::max(at.pauses, pen.stops.pauses);
            at.refills = std::max(at.refills, pen.stops.refills);
            checkpoint_->save(at);
        }
        const DeskNeeds needs{.moment = DeskNeeds::Moment::next_pen,
                              .pen = pen,
                              .is_refill_due = pen.stops.refills > at.refills && !dip_place(),
                              .is_pause_due = pen.stops.pauses > at.pauses};
        if (std::optional<Stop> stop = check_desk(needs)) {
            if (const auto risk = connection_.device().pen_change_risk();
                risk && !stop->pens.empty()) {
                stop->message += ". " + *risk;
            }
            connection_.await_operator(course().pen_for(pen), !stop->pens.empty());
            return RunEnd{RunEnd::Kind::paused, *stop};
        }
        at.pen = pen.number;
        checkpoint_->save(at);
        job_.report_progress(progress());
        const std::optional<Pen> before = std::exchange(pen_, pen);
        use_pen(pen);
        wait(pen.stops.seconds -
             std::exchange(waited_, pen.stops.seconds).value_or(pen.stops.seconds));
        // A brush may have dried during any stop, so each run begins with a dip.
        if (dip_place() && !requested_stop() &&
            (!before || before->number != pen.number ||
             before->stops.refills != pen.stops.refills)) {
            connection_.dip(*dip_place());
        }
        return std::nullopt;
    }

    void use_pen(const Pen& pen) {
        const Pen used = course().pen_for(pen);
        const std::optional<PenHeights> heights = plotter().heights;
        if (used.axidraw.is_given()) {
            warnings_.emplace(not_an_axidraw_warning);
        }
        if (used.height && !heights) {
            warnings_.emplace(ignored_height_warning);
        } else if (used.height) {
            try {
                heights->check_pen(*used.height);
            } catch (const Error& error) {
                connection_.expect_pen(Pen{});
                throw Refusal(fmt::format("{}. Set `down` for pen {}, and resume.", error.what(),
                                          pen.number));
            }
        }
        connection_.take_pen(used);
    }

    void wait(double seconds) {
        const Time end = runner_.now() + duration_of(seconds);
        while (runner_.now() < end && !requested_stop()) {
            runner_.idle(end);
        }
    }

    void save(Mark mark) {
        Checkpoint at = checkpoint_->last();
        at.mark = mark;
        checkpoint_->save(at);
    }

    // Draws until the pen or the settings are to be changed, or the steps run out. False if it was
    // interrupted.
    bool draw() {
        StepQueue queue(checkpoint_->last().mark);
        QueueFeeder feeder(*steps_, queue, last_step_, runner_.now());
        desk_.note_ink();
        connection_.leave_origin();
        read_toolpath([&] { feeder.feed(runner_.now()); });
        runner_.run([&] { return connection_.controller().draw(queue); },
                    [&] { return tick(queue, feeder); });
        if (!queue.is_interrupted()) {
            save(last_step_.mark);
        }
        return !queue.is_interrupted();
    }

    // The checkpoint is saved before any more bytes are sent, which bounds what is drawn twice
    // after a crash.
    Time tick(StepQueue& queue, QueueFeeder& feeder) {
        save(queue.proven());
        const Time now = runner_.now();
        if (now >= next_report_) {
            next_report_ = now + 100ms;
            PlotProgress report = progress();
            report.delay = queue.delay;
            job_.report_progress(report);
            if (queue.has_started()) {
                connection_.note_carriage(queue.proven_position());
            }
        }
        if (!queue.is_interrupted() && requested_stop()) {
            queue.interrupt();
            return now;
        }
        if (connection_.has_new_settings()) {
            feeder.end_after_stroke();
        }
        return read_toolpath([&] {
            const Time next = feeder.feed(now);
            return !queue.is_interrupted() && remaining_->advance() ? now : next;
        });
    }

    MachineConnection& connection_;
    ProtocolRunner& runner_;
    DeskMemory& desk_;
    QueuedJob& job_;
    std::optional<StepReader> steps_;
    std::unique_ptr<RemainingTime> remaining_;
    std::optional<CheckpointWriter> checkpoint_;
    Step last_step_{};
    Size page_;
    PageMapping mapping_;
    std::optional<Pen> pen_;        // as the toolpath has it
    bool has_attended_ = false;     // the operator has answered the stop that this run begins at
    std::optional<double> waited_;  // seconds of waits that are already done
    std::set<std::string> warnings_;
    Time next_report_;
};

}  // namespace

RunEnd run_plot(MachineConnection& connection, DeskMemory& desk, QueuedJob& job,
                const ResumeRequest& request) {
    PlotRun run(connection, desk, job);
    const auto held = [&](Stop stop) {
        stop.message = fmt::format("{}: {}", connection.setup().name, stop.message);
        if (!run.last_progress()) {
            add_pen_reminder(request.pens, stop);
        }
        return RunEnd{RunEnd::Kind::held, stop, run.last_progress()};
    };
    try {
        return run.run(request);
    } catch (const Refusal& refusal) {
        connection.runner().is_interrupted = nullptr;
        RunEnd end = held(refusal.stop());
        end.gives_up_turn = dynamic_cast<const UnsuitableJob*>(&refusal) != nullptr;
        return end;
    } catch (const std::exception& fault) {
        const auto is_interrupted = std::exchange(connection.runner().is_interrupted, nullptr);
        const bool was_interrupted = is_interrupted && is_interrupted();
        connection.recover(fault);
        if (const std::optional<RunEnd> end = run.requested_stop(); end && was_interrupted) {
            return *end;
        }
        const bool has_started = job.snapshot().has_started;
        Stop stop = dynamic_cast<const DamagedToolpath*>(&fault) != nullptr
                        ? restart_stop(fault.what(), job.id())
                        : fault_stop(fault.what(), has_started);
        if (has_started && (!connection.runner().is_open() || connection.knowledge().is_in_doubt)) {
            add_sentence(stop, position_notice);
        }
        return held(stop);
    }
}

RunEnd cancel_plot(MachineConnection& connection, DeskMemory& desk, const QueuedJob& job) {
    try {
        if (job.snapshot().has_started) {
            connection.begin(job.record().plan.page);
            connection.require_position();
            end_sheet(connection, desk, job.record().plan.page, 0);
        }
        return {RunEnd::Kind::cancelled};
    } catch (const std::exception& fault) {
        if (dynamic_cast<const Refusal*>(&fault) == nullptr) {
            connection.recover(fault);
        }
        return {RunEnd::Kind::cancelled,
                fault_stop(fmt::format("the carriage was left where it is: {}", fault.what()))};
    }
}

}  // namespace plotd
