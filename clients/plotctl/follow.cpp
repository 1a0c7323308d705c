#include "plotd/clients/plotctl/follow.hpp"

#include <fmt/format.h>
#include <poll.h>
#include <unistd.h>

#include <iostream>

#include "plotd/client.hpp"
#include "plotd/clients/plotctl/print.hpp"
#include "plotd/clients/plotctl/progress_bar.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/job_options.hpp"

namespace plotd::cli {
namespace {

// Until Enter is pressed, or somebody else resumes or cancels the job.
void offer_to_resume(const JobReport& paused, const Arguments& arguments) {
    fmt::print(stderr, "Press Enter to go on.\n");
    Client client = connect(arguments.socket);
    while (client.show(paused.job).reason == paused.reason) {
        pollfd keyboard{STDIN_FILENO, POLLIN, 0};
        if (::poll(&keyboard, 1, 500) > 0) {
            if (std::string line; std::getline(std::cin, line)) {
                client.resume(paused.job);
            }
            return;
        }
    }
}

JobReport follow(std::uint64_t job, bool may_be_held, const Arguments& arguments) {
    ProgressBar bar;
    JobReport last;
    connect(arguments.socket).watch(job, [&](const JobReport& report) {
        const bool is_news = report.state != last.state || report.reason != last.reason;
        last = report;
        may_be_held &= report.state == JobState::held;
        if (is_finished(report.state) || (report.state == JobState::held && !may_be_held)) {
            return false;
        }
        const bool goes_on = report.state == JobState::plotting ||
                             (report.state == JobState::queued && report.has_started);
        if (is_news && (!goes_on || !report.reason.empty())) {
            bar.clear();
            fmt::print(stderr, "{}\n", headline(report));
        }
        if (report.state == JobState::plotting) {
            bar.show(report);
        } else if (is_news && report.state == JobState::paused &&
                   (report.wanted_pen != 0 || !report.wants.empty()) &&
                   ::isatty(STDIN_FILENO) != 0) {
            offer_to_resume(report, arguments);
        }
        return true;
    });
    return last;
}

}  // namespace

int conclude(JobReport report, const Arguments& arguments, std::vector<std::string> printed) {
    const bool was_sent_held = JobOptions::parse(arguments.job_options).hold;
    const auto print_new_warnings = [&] {
        for (const std::string& warning : report.warnings) {
            if (std::ranges::find(printed, warning) == printed.end()) {
                print_warnings({printed.emplace_back(warning)});
            }
        }
    };
    print_new_warnings();
    if (arguments.wait && !is_finished(report.state)) {
        report = follow(report.job, was_sent_held, arguments);
        print_new_warnings();
    }
    const bool has_gone_wrong =
        report.state == JobState::failed || report.state == JobState::cancelled ||
        (report.state == JobState::held && (arguments.wait || !was_sent_held));
    if (has_gone_wrong) {
        fmt::print(stderr, "plotctl: {}\n", headline(report));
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
    }
    if (!arguments.json) {
        print_savings(report);
    }
    return has_gone_wrong ? 1 : 0;
}

}  // namespace plotd::cli
