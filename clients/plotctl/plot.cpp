// The commands that send a drawing.

#include <fmt/core.h>

#include "plotd/clients/plotctl/commands.hpp"
#include "plotd/clients/plotctl/follow.hpp"
#include "plotd/clients/plotctl/output_file.hpp"
#include "plotd/clients/plotctl/phosphor.hpp"
#include "plotd/clients/plotctl/print.hpp"
#include "plotd/clients/plotctl/private_daemon.hpp"
#include "plotd/clients/readers/formats.hpp"
#include "plotd/clients/readers/spooled_job.hpp"
#include "plotd/protocol/strings.hpp"
#include "plotd/protocol/units.hpp"

namespace plotd::cli {
namespace {

// The command line has the last word over the file.
Open job_for(const Drawing& drawing, const Arguments& arguments) {
    Open job = drawing.job();
    if (!arguments.devices.empty()) {
        job.devices = arguments.devices;
    }
    for (const auto& [key, value] : arguments.job_options) {
        job.options[key] = value;
    }
    if (!drawing.is_live()) {
        job.options.try_emplace("whole", "on");
    }
    if (arguments.input != "-" && !arguments.input.empty()) {
        const std::string file = std::filesystem::path(arguments.input).filename();
        job.options.try_emplace("name", printable(file));
    }
    return job;
}

JobReport send(Drawing& drawing, const Open& job, Client& client, const Arguments& arguments) {
    try {
        const std::uint64_t id = client.open(job);
        drawing.use_page(parse_size(client.show(id).page));
        drawing.draw(client);
        JobReport report = client.end();
        const std::vector<std::string> warnings = drawing.warnings();
        report.warnings.insert(report.warnings.begin(), warnings.begin(), warnings.end());
        if (report.strokes + report.fills == 0) {
            report.warnings.emplace_back(report.clipped == 0 ? "the drawing is empty"
                                                             : "all of the drawing is out of view");
        }
        return report;
    } catch (const DaemonError& error) {
        if (error.fault().line == 0) {
            throw;
        }
        throw Error(fmt::format("{}:{}: {}", arguments.input == "-" ? "stdin" : arguments.input,
                                error.fault().line, error.what()));
    }
}

int write_file(Drawing& drawing, const std::string& driver, const Arguments& arguments) {
    PrivateDaemon daemon(driver, arguments.driver_options);
    Open job = job_for(drawing, arguments);
    job.devices = {driver};
    job.options.erase("dry-run");
    JobReport report = send(drawing, job, daemon.client(), arguments);
    for (std::size_t i = 0; i < report.files.size(); ++i) {
        std::filesystem::path target = arguments.output;
        if (report.files.size() > 1) {  // one for each frame
            target.replace_filename(fmt::format("{}-{:05}{}", target.stem().string(), i + 1,
                                                target.extension().string()));
        }
        move_into_place(report.files[i], target);
        report.files[i] = target;
    }
    print_warnings(report.warnings);
    if (arguments.json) {
        print_json(report);
    } else {
        fmt::print("{}: {}\n",
                   printable(report.files.at(0)) + (report.files.size() > 1 ? " and so on" : ""),
                   summary(report));
    }
    return 0;
}

int write_phosphor(const Arguments& arguments) {
    if (ending_of(arguments.output) != ".png") {
        throw UsageError("a .wav file can only be converted to a .png of the screen");
    }
    const ScratchFolder folder;
    Options options = arguments.driver_options;
    options.insert(arguments.job_options.begin(), arguments.job_options.end());
    draw_phosphor(arguments.input, folder.path() / "screen.png", options);
    move_into_place(folder.path() / "screen.png", arguments.output);
    if (arguments.json) {
        print_json(JobReport{.state = JobState::done, .files = {arguments.output}});
    }
    return 0;
}

}  // namespace

int run_plot(const Arguments& arguments) {
    const std::unique_ptr<Drawing> drawing = open_drawing(arguments.input, arguments.reading);
    Client client = connect(arguments.socket);
    return conclude(send(*drawing, job_for(*drawing, arguments), client, arguments), arguments);
}

int run_reprint(const Arguments& arguments) {
    JobRequest request = arguments.job_request;
    request.changes = {arguments.devices, arguments.job_options};
    return conclude(connect(arguments.socket).ask<JobReport>(request), arguments);
}

int run_convert(const Arguments& arguments) {
    if (ending_of(arguments.input) == ".wav") {
        return write_phosphor(arguments);
    }
    const std::string driver = driver_for(arguments.output);
    return write_file(*open_drawing(arguments.input, arguments.reading), driver, arguments);
}

int run_export(const Arguments& arguments) {
    const std::string driver = driver_for(arguments.output);
    Client client = connect(arguments.socket);
    return write_file(*read_spooled_job(client, arguments.job_request.job), driver, arguments);
}

}  // namespace plotd::cli
