// The commands that send a drawing.

#include <fmt/core.h>

#include "plotd/clients/plotctl/commands.hpp"
#include "plotd/clients/plotctl/output_file.hpp"
#include "plotd/clients/plotctl/print.hpp"
#include "plotd/clients/plotctl/private_daemon.hpp"
#include "plotd/clients/readers/formats.hpp"
#include "plotd/protocol/strings.hpp"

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
    if (arguments.input != "-") {
        const std::string file = std::filesystem::path(arguments.input).filename();
        job.options.try_emplace("name", printable(file));
    }
    return job;
}

JobReport send(Drawing& drawing, const Open& job, Client& client, const Arguments& arguments) {
    try {
        client.open(job);
        drawing.draw(client);
        JobReport report = client.end(arguments.wait);
        const std::vector<std::string> warnings = drawing.warnings();
        report.warnings.insert(report.warnings.begin(), warnings.begin(), warnings.end());
        if (report.strokes == 0) {
            report.warnings.emplace_back(report.clipped == 0 ? "the drawing is empty"
                                                             : "all of the drawing is out of view");
        }
        print_warnings(report.warnings);
        return report;
    } catch (const DaemonError& error) {
        if (error.fault().line == 0) {
            throw;
        }
        throw Error(fmt::format("{}:{}: {}", arguments.input == "-" ? "stdin" : arguments.input,
                                error.fault().line, error.what()));
    }
}

}  // namespace

int run_plot(const Arguments& arguments) {
    const std::unique_ptr<Drawing> drawing = open_drawing(arguments.input);
    Client client = connect(arguments.socket);
    const JobReport report = send(*drawing, job_for(*drawing, arguments), client, arguments);
    if (arguments.json) {
        print_json(report);
        return 0;
    }
    fmt::print("job {} {}: {}\n", report.job, to_string(report.state), summary(report));
    for (const std::string& file : report.files) {
        fmt::print("{}\n", printable(file));
    }
    return 0;
}

int run_convert(const Arguments& arguments) {
    const std::string driver = driver_for(arguments.output);
    const std::unique_ptr<Drawing> drawing = open_drawing(arguments.input);
    PrivateDaemon daemon(driver, arguments.driver_options);
    Open job = job_for(*drawing, arguments);
    job.devices = {driver};
    JobReport report = send(*drawing, job, daemon.client(), arguments);
    move_into_place(report.files.at(0), arguments.output);
    report.files = {arguments.output};
    if (arguments.json) {
        print_json(report);
    } else {
        fmt::print("{}: {}\n", printable(arguments.output), summary(report));
    }
    return 0;
}

}  // namespace plotd::cli
