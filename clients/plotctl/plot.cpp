// The commands that send a drawing to a device: `plot` and `reprint`.

#include <fmt/format.h>

#include "plotd/clients/plotctl/commands.hpp"
#include "plotd/clients/plotctl/follow.hpp"
#include "plotd/clients/plotctl/print.hpp"
#include "plotd/clients/plotctl/prompt.hpp"
#include "plotd/clients/plotctl/sending.hpp"
#include "plotd/clients/plotctl/target_devices.hpp"
#include "plotd/clients/readers/formats.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::cli {
namespace {

// The reader works within the daemon's limit. Without a daemon the file is read all the same, so
// that its own faults are told first.
Arguments with_daemons_budget(Arguments arguments) {
    try {
        const std::uint64_t work = connect(arguments.socket).welcome().work;
        if (work != 0 && !arguments.job_options.contains("work")) {
            arguments.reading.budget = Budget().for_job(work);
        }
    } catch (const Error&) {
        // Sending the drawing will tell what is wrong.
    }
    return arguments;
}

// If the user is at the terminal, ask for the first pen even when the machine's pen is unknown.
void offer_to_be_asked(Options& options, const Arguments& arguments) {
    if (has_someone_to_ask(arguments)) {
        options.try_emplace("ask-pen", "unsure");
    }
}

// Says which pen the job starts with, unless a stop is about to ask for it.
void name_first_pen(const JobReport& report) {
    if (!report.pens.empty() && !report.is_dry_run && report.wanted_pen == 0 &&
        report.wants != "paper") {
        const PenReport& pen = report.pens.front();
        fmt::print(stderr, "It starts with {}.\n", pen_in_words(pen.number, pen.label, pen.colour));
    }
}

}  // namespace

int plot_drawing(Drawing& drawing, const Arguments& arguments) {
    Client client = connect(arguments.socket);
    Open job = job_for(drawing, arguments);

    const TargetDevices targets(client.devices().devices, job.devices);
    if (arguments.reading.turns() > 0 && targets.has_machine() &&
        !takes_option(arguments.input, "eye")) {
        throw UsageError(
            "--spin makes an animation, whose frames a plotter would draw on top of "
            "each other. Send it to a scope or a recorder.");
    }
    if (const std::string hint = targets.hint_of_machines(); !hint.empty()) {
        fmt::print(stderr, "plotctl: {}\n", hint);
    }

    offer_to_be_asked(job.options, arguments);
    const JobReport report = send(drawing, job, client, arguments);
    if (targets.has_machine()) {
        name_first_pen(report);
    }
    Arguments with_the_files = arguments;
    with_the_files.job_options = job.options;
    return conclude(report, with_the_files);
}

int run_plot(const Arguments& arguments) {
    const Arguments limited = with_daemons_budget(arguments);
    return plot_drawing(*open_drawing(limited.input, limited.reading), limited);
}

int run_reprint(const Arguments& arguments) {
    JobRequest request = arguments.job_request;
    request.changes = {arguments.devices, arguments.job_options};
    Client client = connect(arguments.socket);
    offer_to_be_asked(request.changes.options, arguments);
    const auto report = client.ask<JobReport>(request);
    if (TargetDevices(client.devices().devices, report.devices).has_machine()) {
        name_first_pen(report);
    }
    return conclude(report, arguments);
}

}  // namespace plotd::cli
