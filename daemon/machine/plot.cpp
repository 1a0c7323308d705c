#include "plotd/daemon/machine/plot.hpp"

#include <fmt/core.h>

#include "plotd/daemon/log/log.hpp"
#include "plotd/daemon/machine/survey.hpp"
#include "plotd/daemon/spool/checkpoint.hpp"
#include "plotd/protocol/geometry/notation.hpp"

namespace plotd {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

constexpr std::size_t steps_ahead = 1024;

// A pen that rests on the paper bleeds, so it is lifted when a live client keeps it waiting this
// long.
constexpr Duration longest_rest = 1s;

CheckpointFile open_checkpoint(const Ticket& ticket) {
    return CheckpointFile(ticket.job->store().checkpoint_path(ticket.job->id(), ticket.position));
}

class Plot {
public:
    struct Stop {
        JobState state;
        std::string reason;
        std::uint32_t wanted_pen = 0;
    };

    Plot(Rig& rig, const Ticket& ticket)
        : rig_(rig), ticket_(ticket), file_(open_checkpoint(ticket)) {}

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
        const std::vector<std::string> warnings = rig_.controller().warnings();
        part.warnings.insert(part.warnings.end(), warnings.begin(), warnings.end());
    }

    void sync() const { file_.sync(); }

private:
    void prepare() {
        take_over(rig_, ticket_);
        rig_.begin(ticket_.job->setup().page);
        const Part part = ticket_.part();
        if (part.is_confirmed) {
            rig_.confirm_position();
        }
        rig_.require_position();
        save(std::max(0.0, file_.last().mark - part.back_mm), file_.last().pen);
        const Size page = ticket_.job->setup().page;
        const Device& device = *rig_.learned();
        toolpath_.emplace(*ticket_.job, device.reach_on(page), file_.last().mark);
        survey_.emplace(*ticket_.job, device);
        // What is gathered comes out all at once, which must not happen while the pen moves.
        while (survey_->advance(1s) && ticket_.job->setup().options.gathers() && !asked_stop()) {
        }
        ticket_.update([&](Part& now) {
            now.has_started = true;
            now.position_lost = now.is_confirmed = now.is_starting = false;
            now.back_mm = 0;
            now.wanted_pen = 0;
            describe(now);
        });
    }

    void save(Mark mark, std::uint32_t pen) { file_.save({mark, pen, rig_.calibration()}); }

    std::optional<Stop> asked_stop() const {
        const Part::Wish wish = ticket_.job->look(
            [&](const JobRecord& record) { return record.parts[ticket_.position].wish; });
        if (wish != Part::Wish::none) {
            return Stop{wish == Part::Wish::pause ? JobState::paused : JobState::cancelled};
        }
        if (rig_.port().is_stopping()) {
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
                rig_.port().idle();
            }
        }
    }

    // The first pen is taken to be in the holder. Once another has been asked for, that one is.
    std::optional<Stop> take_pen(const Pen& pen) {
        const std::uint32_t held = file_.last().pen;
        save(file_.last().mark, pen.number);
        if (held != 0 && held != pen.number && !rig_.controller().changes_pens()) {
            const std::string label = pen.label.empty() ? "" : quote(pen.label) + ", ";
            return Stop{JobState::paused,
                        fmt::format("put in pen {} ({}{}), then resume", pen.number, label,
                                    to_string(pen.colour)),
                        pen.number};
        }
        rig_.port().run([&] { return rig_.controller().take_pen(pen); },
                        [] { return Time::max(); });
        return std::nullopt;
    }

    // Until the pen is to be changed or the steps run out. False if it was interrupted.
    bool draw() {
        Plan plan(file_.last().mark);
        if (std::get<Step>(toolpath_->items().front()).action == Action::draw) {
            plan.add({Action::move, last_step_.to, last_step_.mark});
        }
        is_closed_ = false;
        fed_at_ = Clock::now();
        rig_.leave_origin();
        feed(plan);
        rig_.port().run([&] { return rig_.controller().draw(plan); }, [&] { return turn(plan); });
        if (!plan.is_interrupted()) {
            save(last_step_.mark, file_.last().pen);
        }
        return !plan.is_interrupted();
    }

    // The checkpoint is saved before any more goes out, which bounds what a crash can make it
    // redraw.
    Time turn(Plan& plan) {
        if (plan.proven() != file_.last().mark) {
            save(plan.proven(), file_.last().pen);
        }
        const Time now = Clock::now();
        if (now >= next_report_) {
            next_report_ = now + 100ms;
            ticket_.job->note([&](JobRecord& record) {
                Part& part = record.parts[ticket_.position];
                survey_->describe(part, plan.proven());
                part.reason = plan.delay;
            });
        }
        if (!plan.is_interrupted() && asked_stop()) {
            plan.interrupt();
            return now;
        }
        const bool was_dry = plan.size() == 0;
        const bool was_closed = is_closed_;
        feed(plan);
        const bool has_more_to_survey = survey_->advance(0s);
        if ((was_dry && plan.size() != 0) || was_closed != is_closed_ || has_more_to_survey) {
            return now;
        }
        return is_closed_ || plan.size() != 0 ? Time::max() : fed_at_ + longest_rest;
    }

    void feed(Plan& plan) {
        std::deque<Toolpath::Item>& items = toolpath_->items();
        while (!is_closed_ && plan.size() < steps_ahead) {
            const Toolpath::Progress progress =
                items.empty() ? toolpath_->advance() : Toolpath::Progress::advanced;
            if (progress == Toolpath::Progress::waiting) {
                fed_at_ = plan.size() != 0 ? Clock::now() : fed_at_;
                is_closed_ = Clock::now() >= fed_at_ + longest_rest;
                break;
            }
            is_closed_ = progress == Toolpath::Progress::ended ||
                         (!items.empty() && std::holds_alternative<Pen>(items.front()));
            if (!is_closed_ && !items.empty()) {
                last_step_ = std::get<Step>(items.front());
                plan.add(last_step_);
                items.pop_front();
                fed_at_ = Clock::now();
            }
        }
        if (is_closed_) {
            plan.close();
        }
    }

    Rig& rig_;
    const Ticket& ticket_;
    CheckpointFile file_;
    std::optional<Toolpath> toolpath_;
    std::optional<Survey> survey_;
    Step last_step_{};
    bool is_closed_ = false;
    Time fed_at_;
    Time next_report_;
};

void hold(Rig& rig, const Ticket& ticket, const std::exception& fault,
          const std::function<void()>& release) {
    std::string reason = fault.what();
    const bool is_about_position = dynamic_cast<const PositionError*>(&fault) != nullptr;
    if (!is_about_position) {
        rig.recover(fault);
    }
    const bool is_unheard = !rig.port().is_open();
    release();
    ticket.update([&](Part& part) {
        if (!is_about_position && part.has_started && (is_unheard || rig.is_in_doubt())) {
            reason += fmt::format(" {}", position_notice);
        }
        part.state = JobState::held;
        part.reason = fmt::format("{}: {}", part.device, reason);
        part.position_lost |= rig.is_in_doubt();
        part.is_starting = part.is_confirmed = false;
        part.wish = part.wish == Part::Wish::pause ? Part::Wish::none : part.wish;
    });
}

}  // namespace

void take_over(Rig& rig, const Ticket& ticket) {
    const Part part = ticket.part();
    if (part.has_started && !rig.learned()) {
        rig.leave_origin();
        rig.calibration() = open_checkpoint(ticket).last().calibration;
        if (part.position_lost) {
            rig.doubt_position();
        }
    }
}

void hand_back(Rig& rig, const Ticket& ticket) {
    if (ticket.part().has_started) {
        CheckpointFile file = open_checkpoint(ticket);
        file.save({file.last().mark, file.last().pen, rig.calibration()});
        file.sync();
        ticket.update([&](Part& part) { part.position_lost = rig.is_in_doubt(); });
    }
}

void plot(Rig& rig, const Ticket& ticket, const std::function<void()>& release) {
    try {
        Plot plot(rig, ticket);
        const Plot::Stop stop = plot.run();
        if (is_finished(stop.state)) {
            rig.park();
        }
        plot.sync();
        release();
        ticket.update([&](Part& part) {
            plot.describe(part);
            part.state = stop.state;
            part.reason = stop.reason;
            part.wanted_pen = stop.wanted_pen;
            part.wish = part.wish == Part::Wish::pause ? Part::Wish::none : part.wish;
        });
    } catch (const std::exception& fault) {
        hold(rig, ticket, fault, release);
    }
}

void cancel_plot(Rig& rig, const Ticket& ticket, const std::function<void()>& release) {
    std::string reason;
    try {
        if (ticket.part().has_started) {
            take_over(rig, ticket);
            rig.begin(ticket.job->setup().page);
            rig.require_position();
            rig.park();
        }
    } catch (const std::exception& fault) {
        reason = fmt::format("the carriage was left where it is: {}", fault.what());
        if (dynamic_cast<const PositionError*>(&fault) == nullptr) {
            rig.recover(fault);
        }
    }
    release();
    ticket.update([&](Part& part) {
        part.state = JobState::cancelled;
        part.reason = reason;
        part.wanted_pen = 0;
        part.position_lost = false;
    });
}

}  // namespace plotd
