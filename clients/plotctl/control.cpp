// The commands that tell a job or a machine what to do.

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <ctime>

#include "plotd/client.hpp"
#include "plotd/clients/plotctl/commands.hpp"
#include "plotd/clients/plotctl/follow.hpp"
#include "plotd/clients/plotctl/print.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::cli {
namespace {

std::string local_time(std::uint64_t seconds) {
    const auto time = static_cast<std::time_t>(seconds);
    std::tm parts{};
    std::array<char, 32> text{};
    return {text.data(),
            std::strftime(text.data(), text.size(), "%F %T", ::localtime_r(&time, &parts))};
}

void print_details(const JobReport& job) {
    std::vector<std::vector<std::string>> rows{
        {"job", std::to_string(job.job)},
        {"name", job.name},
        {"state", std::string(to_string(job.state))},
        {"reason", job.reason},
        {"stop", job.stop != 0 ? fmt::format("{} ({})", job.stop, job.wants) : ""},
        {"devices", join(job.devices)},
        {"created", local_time(job.created)},
        {"drawing", summary(job)},
        {"drawn", fmt::format("{:.1f}%", 100 * job.progress)},
        {"time left", job.remaining_s > 0 ? duration(job.remaining_s) : ""},
    };
    for (std::size_t i = 1; i < job.stops.size(); ++i) {
        const StopReport& other = job.stops[i];
        rows.push_back(
            {"also", fmt::format("stop {} ({}): {}", other.number, other.kind, other.message)});
    }
    for (const std::string& file : job.files) {
        rows.push_back({"file", file});
    }
    for (const std::string& warning : job.warnings) {
        rows.push_back({"warning", warning});
    }
    std::erase_if(rows, [](const auto& row) { return row.back().empty(); });
    print_table(rows);
    print_remedies(stdout, job);
}

bool changes_origin(DeviceRequest::Verb verb) {
    using Verb = DeviceRequest::Verb;
    return verb == Verb::home || verb == Verb::set_origin || verb == Verb::set_corner ||
           verb == Verb::motors_off;
}

// A command that names no device goes to the default machine. If another machine is waiting in
// mid-plot, the user probably meant that one, and would spoil the default machine's position.
void require_name_if_unclear(Client& client, const DeviceRequest& request) {
    if (!request.device.empty() || !changes_origin(request.verb)) {
        return;
    }
    const std::vector<DeviceReport> devices = client.devices().devices;
    const auto usual = std::ranges::find_if(devices, &DeviceReport::is_default);
    for (const DeviceReport& other : devices) {
        if (usual != devices.end() && usual->is_machine && other.is_machine && !other.is_default &&
            other.job != 0 && other.state != "plotting") {
            throw UsageError(
                fmt::format("name the machine: {} is the default, but job {} waits on {}",
                            printable(usual->name), other.job, printable(other.name)));
        }
    }
}

void print_new_origin(const DeviceReport& machine, DeviceRequest::Verb verb) {
    const std::string name = printable(machine.name);
    if (verb == DeviceRequest::Verb::motors_off) {
        fmt::print("{}: its motors are off\n", name);
    } else if (machine.job != 0) {
        fmt::print("{}: it is at its origin. `plotctl resume {}` carries on.\n", name, machine.job);
    } else {
        fmt::print("{}: {}\n", name,
                   machine.note.empty() ? "it is in its home corner" : printable(machine.note));
    }
}

}  // namespace

int run_job_request(const Arguments& arguments) {
    const auto report = connect(arguments.socket).ask<JobReport>(arguments.job_request);
    if (arguments.job_request.verb == JobRequest::Verb::resume) {
        return conclude(report, arguments);
    }
    if (arguments.json) {
        print_json(report);
    } else if (arguments.job_request.verb == JobRequest::Verb::show) {
        print_details(report);
    } else if (arguments.job_request.verb == JobRequest::Verb::trace) {
        fmt::print("The pen has gone round job {}, which is {}.\n", report.job,
                   to_string(report.state));
    } else {
        fmt::print("{}\n", headline(report));
    }
    return 0;
}

int run_device_request(const Arguments& arguments) {
    const DeviceRequest& request = arguments.device_request;
    Client client = connect(arguments.socket);
    if (::isatty(STDIN_FILENO) != 0) {  // a script is not second-guessed
        require_name_if_unclear(client, request);
    }
    const auto report = client.ask<DeviceReport>(request);
    if (arguments.json) {
        print_json(report);
    } else if (changes_origin(request.verb)) {
        print_new_origin(report, request.verb);
        if (const JobReport job = report.job != 0 ? client.show(report.job) : JobReport{};
            job.wanted_pen != 0) {
            fmt::print("Before you resume, put in {}.\n",
                       printable(job.stops.front().pens.front().name));
        }
    }
    return 0;
}

}  // namespace plotd::cli
