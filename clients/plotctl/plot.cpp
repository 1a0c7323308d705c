// The commands that send a drawing.

#include <fmt/core.h>

#include <unistd.h>
#include <iostream>
#include "plotd/clients/plotctl/commands.hpp"
#include "plotd/clients/plotctl/follow.hpp"
#include "plotd/clients/plotctl/output_file.hpp"
#include "plotd/clients/plotctl/phosphor.hpp"
#include "plotd/clients/plotctl/print.hpp"
#include "plotd/clients/plotctl/private_daemon.hpp"
#include "plotd/clients/readers/formats.hpp"
#include "plotd/clients/readers/spooled_job.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/geometry/notation.hpp"
#include "plotd/protocol/job_options.hpp"

namespace plotd::cli {
namespace {

Size widened(Size page) {
    return page.is_portrait() ? page.turned() : page;
}

// That of the job's first device.
Size default_page(const Open& job, Client& client) {
    for (const DeviceReport& device : client.devices().devices) {
        if (job.devices.empty() ? device.is_default
                                : lowercase(device.name) == lowercase(job.devices.front())) {
            return device.page == unknown_page ? Size{210, 297} : parse_size(device.page);
        }
    }
    return {210, 297};  // the daemon will name the unknown device
}

// A page that the user has not named follows the drawing as it is scaled and turned.
void adapt_page(Open& job, const Drawing& drawing, const Arguments& arguments) {
    const JobOptions options = JobOptions::parse(job.options);
    const std::optional<Size> own = JobOptions::parse(drawing.job().options).page;
    Size page = options.page.value_or(Size{});
    if (own && !arguments.reading.page) {
        const double scale = arguments.job_options.contains("scale") ? options.scale : 1;
        const Direction turn =
            direction_at(arguments.job_options.contains("rotate") ? options.rotation : 0);
        page = {scale * (std::abs(turn.cos) * own->width + std::abs(turn.sin) * own->height),
                scale * (std::abs(turn.sin) * own->width + std::abs(turn.cos) * own->height)};
    }
    if (options.page) {
        job.options["page"] = to_string(arguments.is_landscape ? widened(page) : page);
    }
    if (own && drawing.ends_at_page() &&
        (options.lays_out() || job.options["page"] != to_string(*own))) {
        job.options.try_emplace("crop", fmt::format("0,0,{},{}", own->width, own->height));
    }
}

// The command line has the last word over the file.
Open job_for(const Drawing& drawing, const Arguments& arguments) {
    Open job = drawing.job();
    if (!arguments.devices.empty()) {
        job.devices = arguments.devices;
    }
    for (const auto& [key, value] : arguments.job_options) {
        job.options[key] = value;
    }
    adapt_page(job, drawing, arguments);
    if (!drawing.is_live()) {
        job.options.try_emplace("whole", "on");
    }
    if (arguments.input != "-" && !arguments.input.empty()) {
        const std::string file = std::filesystem::path(arguments.input).filename();
        job.options.try_emplace("name", printable(file));
    }
    return job;
}

JobReport send(Drawing& drawing, Open job, Client& client, const Arguments& arguments) {
    print_warnings(unused_options(arguments.input, arguments.reading));
    if (arguments.is_landscape && !job.options.contains("page")) {
        job.options["page"] = to_string(widened(default_page(job, client)));
    }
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
        } else if (arguments.is_landscape && report.clipped != 0 &&
                   !JobOptions::parse(job.options).fit) {
            report.warnings.emplace_back(
                "some of the drawing is off the turned page; try --fit or --rotate 90");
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
        print_savings(report);
    }
    return 0;
}

// Without a daemon the file is read all the same, so that its own faults are told first.
bool are_all_rasters(const Arguments& arguments) try {
    const std::vector<DeviceReport> devices = connect(arguments.socket).devices().devices;
    return std::ranges::all_of(devices, [&](const DeviceReport& device) {
        const bool is_named = std::ranges::any_of(arguments.devices, [&](const std::string& name) {
            return lowercase(name) == lowercase(device.name);
        });
        return device.driver == "raster" ||
               !(arguments.devices.empty() ? device.is_default : is_named);
    });
} catch (const Error&) {
    return false;
}

// Where there is nobody to ask, it is.
bool is_agreed(const char* question) {
    if (::isatty(STDIN_FILENO) == 0 || ::isatty(STDERR_FILENO) == 0) {
        return true;
    }
    fmt::print(stderr, "{} [y/N] ", question);
    std::string answer;
    return std::getline(std::cin, answer) && lowercase(trim(answer)).starts_with('y');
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

int plot_drawing(Drawing& drawing, const Arguments& arguments) {
    Client client = connect(arguments.socket);
    Open job = job_for(drawing, arguments);

    // What does not fit is held, so that its warning comes before the pen moves.
    const bool checks_fit = !drawing.is_live() && !JobOptions::parse(job.options).hold &&
                            job.options.try_emplace("overflow", "hold").second;
    JobReport report = send(drawing, job, client, arguments);
    std::vector<std::string> printed;
    if (checks_fit && report.state == JobState::held && report.cut_mm > 0) {
        print_warnings(report.warnings);
        printed = report.warnings;
        if (!arguments.asks || is_agreed("Plot the part that fits?")) {
            report = client.resume(report.job);
            report.warnings = printed;
        }
    }
    Arguments with_the_files = arguments;
    with_the_files.job_options = job.options;
    return conclude(report, with_the_files, printed);
}

int run_plot(const Arguments& arguments) {
    ReadOptions reading = arguments.reading;
    reading.is_for_raster = are_all_rasters(arguments);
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
    return conclude(client.ask<JobReport>(request), arguments);
}

int run_convert(const Arguments& arguments) {
    if (ending_of(arguments.input) == ".wav") {
        return write_phosphor(arguments);
    }
    const std::string driver = driver_for(arguments.output);
    ReadOptions reading = arguments.reading;
    reading.is_for_raster = driver == "raster";
    return write_file(*open_drawing(arguments.input, reading), driver, arguments);
}

int run_export(const Arguments& arguments) {
    const std::string driver = driver_for(arguments.output);
    Client client = connect(arguments.socket);
    return write_file(*read_spooled_job(client, arguments.job_request.job), driver, arguments);
}

}  // namespace plotd::cli
