#include "plotd/clients/plotctl/follow.hpp"

#include <fmt/format.h>

#include "plotd/client.hpp"
#include "plotd/clients/plotctl/print.hpp"
#include "plotd/clients/plotctl/progress_bar.hpp"
#include "plotd/clients/plotctl/prompt.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/job_options.hpp"

namespace plotd::cli {
namespace {

bool is_loss(const JobReport& report) {
    return report.wants == "cut" || report.wants == "incomplete";
}

// Follows one job, for as long as the user wants to wait.
class Follower {
public:
    explicit Follower(const Arguments& arguments)
        : arguments_(arguments), was_sent_held_(JobOptions::parse(arguments.job_options).hold) {}

    // Without --wait, only the stops at which the job stands now are asked about.
    JobReport follow(JobReport report) {
        while (true) {
            print_new_warnings(report);
            if (is_to_be_asked(report)) {
                asked_stop_ = report.stop;
                report = ask_about_stop(report, arguments_).value_or(report);
            } else if (arguments_.wait && !is_end(report)) {
                report = watch(report.job);
            } else {
                return report;
            }
        }
    }

    bool has_gone_wrong(const JobReport& report) const {
        return is_end(report) && report.state != JobState::done;
    }

    bool has_shown(const JobReport& report) const {
        return report.stop != 0 && report.stop == asked_stop_;
    }

private:
    bool is_held_as_wished(const JobReport& report) const {
        return was_sent_held_ && !report.has_started &&
               (report.wants == "operator" || report.wants == "paper" || report.wants == "pen");
    }

    bool is_end(const JobReport& report) const {
        return is_finished(report.state) ||
               (report.state == JobState::held && !is_held_as_wished(report));
    }

    // The operator is not asked about a pause that they made themselves.
    bool is_to_be_asked(const JobReport& report) const {
        const bool asks =
            report.state == JobState::paused ? !report.reason.empty() : is_loss(report);
        return report.stop != 0 && report.stop != asked_stop_ && asks &&
               has_someone_to_ask(arguments_);
    }

    // Until the job ends, or there is something to ask.
    JobReport watch(std::uint64_t job) const {
        ProgressBar bar;
        JobReport last;
        connect(arguments_.socket).watch(job, [&](const JobReport& report) {
            const bool is_news = report.state != last.state || report.reason != last.reason;
            last = report;
            if (is_end(report) || is_to_be_asked(report)) {
                return false;
            }
            const bool goes_on =
                report.state == JobState::plotting ||
                (report.state == JobState::queued && (report.has_started || asked_stop_ != 0));
            if (is_news && !has_shown(report) && (!goes_on || !report.reason.empty())) {
                bar.clear();
                fmt::print(stderr, "{}\n", headline(report));
            }
            if (report.state == JobState::plotting) {
                bar.show(report);
            }
            return true;
        });
        return last;
    }

    void print_new_warnings(const JobReport& report) {
        for (const std::string& warning : report.warnings) {
            if (std::ranges::find(printed_, warning) == printed_.end()) {
                print_warnings({printed_.emplace_back(warning)});
            }
        }
    }

    const Arguments& arguments_;
    bool was_sent_held_;
    std::uint64_t asked_stop_ = 0;
    std::vector<std::string> printed_;
};

}  // namespace

int conclude(JobReport report, const Arguments& arguments) {
    Follower follower(arguments);
    report = follower.follow(std::move(report));
    const bool has_gone_wrong = follower.has_gone_wrong(report);
    if (has_gone_wrong) {
        if (!follower.has_shown(report)) {
            fmt::print(stderr, "plotctl: {}\n", headline(report));
        }
        print_remedies(stderr, report);
    }
    if (arguments.json) {
        print_json(report);
    } else if (report.is_dry_run) {
        fmt::print("dry run: {}\n{} of the pen\n", summary(report),
                   counted(report.strokes, "lift"));
        if (report.pens.size() > 1) {
            print_pens(report.pens);
        }
    } else if (!has_gone_wrong) {
        fmt::print("{}{}\n", headline(report),
                   report.files.empty()
                       ? ""
                       : ", written to " + counted(report.files.size(), "file") + ':');
        for (const std::string& file : report.files) {
            fmt::print("{}\n", printable(file));
        }
        if (report.state == JobState::paused) {
            print_remedies(stdout, report);
        }
    }
    if (!arguments.json) {
        print_savings(report);
    }
    return has_gone_wrong ? 1 : 0;
}

}  // namespace plotd::cli
