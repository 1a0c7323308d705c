// The commands that send a drawing to a device: `plot` and `reprint`.

#include <fmt/format.h>

#include <unistd.h>
#include <iostream>
#include "plotd/clients/plotctl/commands.hpp"
#include "plotd/clients/plotctl/follow.hpp"
#include "plotd/clients/plotctl/print.hpp"
#include "plotd/clients/plotctl/sending.hpp"
#include "plotd/clients/plotctl/target_devices.hpp"
#include "plotd/clients/readers/formats.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/geometry/notation.hpp"
#include "plotd/protocol/job_options.hpp"

namespace plotd::cli {
namespace {

// Without a daemon the file is read all the same, so that its own faults are told first.
TargetDevices targets_of(const Arguments& arguments) try {
    return {connect(arguments.socket).devices().devices, arguments.devices};
} catch (const Error&) {
    return {{}, arguments.devices};
}

bool has_someone_to_ask(const Arguments& arguments) {
    return arguments.asks && ::isatty(STDIN_FILENO) != 0 && ::isatty(STDERR_FILENO) != 0;
}

// Nothing at the end of the input.
std::optional<std::string> ask(std::string_view question) {
    fmt::print(stderr, "{} ", question);
    std::string answer;
    return std::getline(std::cin, answer) ? std::optional(lowercase(trim(answer))) : std::nullopt;
}

bool agrees_to_cut(const JobReport& report) {
    if (ask("Plot the part that fits? [y/N]").value_or("").starts_with('y')) {
        return true;
    }
    fmt::print(stderr,
               "Nothing is drawn. `plotctl cancel {0}` drops the job, and `plotctl start {0}` "
               "draws what fits.\n",
               report.job);
    return false;
}

// Names the first pen before it moves. False if the job is to stay held.
bool introduce(const JobReport& report, const TargetDevices& targets, bool asks,
               bool is_one_of_several) {
    if (report.pens.empty()) {
        return true;
    }
    const PenReport& pen = report.pens.front();
    fmt::print(stderr, "It starts with {}.\n", pen_name(pen.number, pen.label, pen.colour));
    if (!asks || (report.pens.size() == 1 && pen.number == 1 && !is_one_of_several)) {
        return true;
    }
    if (const std::uint64_t earlier = targets.job_under_way(); earlier != 0) {
        fmt::print(stderr, "Job {} is still on the plotter, so let that end first.\n", earlier);
    }
    return ask("Press Enter when that pen is in the plotter.").has_value();
}

// A drawing that names no page gets the machine's bed for one, and is cut to that. A model is cut
// to its view on purpose.
bool runs_off_the_bed(const JobReport& report, const Open& job, const Arguments& arguments) {
    return report.clipped != 0 && !job.options.contains("page") && !job.options.contains("crop") &&
           !arguments.is_landscape && !takes_option(arguments.input, "eye");
}

}  // namespace

int plot_drawing(Drawing& drawing, const Arguments& arguments) {
    Client client = connect(arguments.socket);
    Open job = job_for(drawing, arguments);

    const TargetDevices targets(client.devices().devices, job.devices);
    const JobOptions options = JobOptions::parse(job.options);
    if (arguments.reading.view.turns > 0 && targets.has_machine() &&
        !takes_option(arguments.input, "eye")) {
        throw UsageError(
            "--spin makes an animation, whose frames a plotter would draw on top of "
            "each other. Send it to a scope or a recorder.");
    }
    if (const std::string hint = targets.hint_of_machines(); !hint.empty()) {
        fmt::print(stderr, "plotctl: {}\n", hint);
    }

    // The job is held while there may be something to ask, so that the pen does not move before.
    const bool starts_now = !drawing.is_live() && !options.hold;
    const bool checks_fit = starts_now && job.options.try_emplace("overflow", "hold").second;
    const bool asks =
        has_someone_to_ask(arguments) && checks_fit && targets.has_machine() && !options.dry_run;
    Open sent = job;
    if (asks) {
        sent.options["hold"] = "on";
    }
    JobReport report = send(drawing, sent, client, arguments);
    bool is_cut = checks_fit && report.state == JobState::held && report.cut_mm > 0;
    if (targets.has_machine() && runs_off_the_bed(report, job, arguments)) {
        report.warnings.push_back(
            fmt::format("some of the drawing lies off the bed of {} mm; name its page with --page, "
                        "or add --fit",
                        report.page));
        is_cut |= asks;
    }
    std::vector<std::string> printed;
    if (asks || is_cut) {
        print_warnings(printed = report.warnings);
    }
    const bool is_one_of_several = !options.only_pens.empty() || !arguments.reading.layers.empty();
    if (targets.has_machine() && !options.dry_run && (!is_cut || !asks || agrees_to_cut(report)) &&
        introduce(report, targets, asks, is_one_of_several) && (asks || is_cut) &&
        report.state == JobState::held) {
        report = client.resume(report.job);
        report.warnings = printed;
    }
    Arguments with_the_files = arguments;
    with_the_files.job_options = job.options;
    return conclude(report, with_the_files, printed);
}

int run_plot(const Arguments& arguments) {
    ReadOptions reading = arguments.reading;
    const TargetDevices targets = targets_of(arguments);
    reading.is_for_raster = targets.are_all_rasters();
    return plot_drawing(*open_drawing(arguments.input, reading), arguments);
}

int run_reprint(const Arguments& arguments) {
    JobRequest request = arguments.job_request;
    request.changes = {arguments.devices, arguments.job_options};
    Client client = connect(arguments.socket);
    if (arguments.is_landscape) {
        std::string& page =
            request.changes.options.try_emplace("page", client.show(request.job).page)
                .first->second;
        page = to_string(widened(parse_size(page)));
    }
    const JobOptions options = JobOptions::parse(arguments.job_options);
    const TargetDevices targets(client.devices().devices, arguments.devices.empty()
                                                              ? client.show(request.job).devices
                                                              : arguments.devices);
    const bool is_plotted = !options.dry_run && targets.has_machine();
    const bool asks = is_plotted && !options.hold && has_someone_to_ask(arguments);
    if (asks) {
        request.changes.options["hold"] = "on";
    }
    JobReport report = client.ask<JobReport>(request);
    if (is_plotted && introduce(report, targets, asks, !options.only_pens.empty()) && asks &&
        report.state == JobState::held) {
        report = client.resume(report.job);
    }
    return conclude(report, arguments);
}

}  // namespace plotd::cli
