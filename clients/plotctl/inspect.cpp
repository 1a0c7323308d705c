// The commands that show the daemon's state, and change nothing.

#include <fmt/format.h>

#include "plotd/client.hpp"
#include "plotd/clients/plotctl/commands.hpp"
#include "plotd/clients/plotctl/print.hpp"
#include "plotd/clients/plotctl/private_daemon.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::cli {

namespace {

// Asks the daemon for its ports. If no daemon is running, scans this computer.
DeviceList scan_ports(const Arguments& arguments) {
    try {
        return connect(arguments.socket).scan();
    } catch (const Error&) {
        if (!arguments.socket.empty()) {
            throw;
        }
        return PrivateDaemon("svg", {}).client().scan();
    }
}

std::string note_on(const DeviceReport& device) {
    if (device.refresh_hz == 0) {
        return device.note;
    }
    return fmt::format(
        "{:.0f} Hz, {} dropped, {}{}{}", device.refresh_hz, counted(device.dropped_frames, "frame"),
        counted(device.underruns, "underrun"), device.note.empty() ? "" : "; ", device.note);
}

}  // namespace

int run_devices(const Arguments& arguments) {
    const DeviceList list =
        arguments.scan ? scan_ports(arguments) : connect(arguments.socket).devices();
    if (arguments.json) {
        print_json(list);
        return 0;
    }
    if (list.devices.empty()) {
        fmt::print("No USB serial port and no sound card was found.\n");
        return 0;
    }
    std::vector<std::vector<std::string>> rows{{"DEVICE", "STATE", "PAGE", "URI", "NOTE"}};
    for (const DeviceReport& device : list.devices) {
        rows.push_back({device.name + (device.is_default ? " (default)" : ""),
                        device.state + (device.job != 0 ? fmt::format(" job {}", device.job) : ""),
                        device.page, device.uri, note_on(device)});
    }
    print_table(rows);
    return 0;
}

int run_jobs(const Arguments& arguments) {
    JobList list = connect(arguments.socket).jobs();
    std::erase_if(list.jobs, [&](const JobReport& job) {
        return job.is_dry_run && !arguments.lists_dry_runs;
    });
    if (arguments.json) {
        print_json(list);
        return 0;
    }
    std::vector<std::vector<std::string>> rows{
        {"JOB", "STATE", "DEVICE", "DRAWN", "NAME", "REASON"}};
    for (const JobReport& job : list.jobs) {
        rows.push_back({std::to_string(job.job),
                        job.is_dry_run ? "dry run" : std::string(to_string(job.state)),
                        join(job.devices, ","), fmt::format("{:.0f}%", 100 * job.progress),
                        job.name, job.reason});
    }
    print_table(rows);
    return 0;
}

int run_watch(const Arguments& arguments) {
    std::map<std::uint64_t, std::string> printed;
    connect(arguments.socket).watch(arguments.job_request.job, [&](const JobReport& report) {
        const std::string line =
            report.state == JobState::plotting && report.reason.empty()
                ? fmt::format("job {} plotting: {:.0f}%", report.job, 100 * report.progress)
                : headline(report);
        if (arguments.json) {
            print_json(report);
        } else if (std::exchange(printed[report.job], line) != line) {
            fmt::print("{}\n", line);
        }
        return std::fflush(stdout) == 0;
    });
    return 0;
}

int run_console(const Arguments& arguments) {
    const auto link = connect(arguments.socket).ask<ConsoleLink>(GetConsole{});
    if (arguments.json) {
        print_json(link);
    } else {
        fmt::print("{}\n", printable(link.url));
    }
    return 0;
}

int run_status(const Arguments& arguments) {
    const Status status = connect(arguments.socket).status();
    if (arguments.json) {
        print_json(status);
        return 0;
    }
    print_table(
        {{"server", status.server},
         {"vector code", status.simd},
         {"uptime", fmt::format("{:.0f} s", status.uptime_s)},
         {"connections", std::to_string(status.connections)},
         {"unfinished jobs", std::to_string(status.open_jobs)},
         {"refresh rate",
          status.refresh_hz > 0 ? fmt::format("{:.1f} Hz", status.refresh_hz) : "no display is on"},
         {"dropped frames", std::to_string(status.dropped_frames)},
         {"underruns", std::to_string(status.underruns)}});
    return 0;
}

}  // namespace plotd::cli
