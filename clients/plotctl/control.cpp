// The commands that tell a job or a machine what to do.

#include <fmt/format.h>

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
        {"devices", join(job.devices)},
        {"created", local_time(job.created)},
        {"drawing", summary(job)},
        {"drawn", fmt::format("{:.1f}%", 100 * job.progress)},
        {"time left", job.remaining_s > 0 ? duration(job.remaining_s) : ""},
    };
    for (const std::string& file : job.files) {
        rows.push_back({"file", file});
    }
    for (const std::string& warning : job.warnings) {
        rows.push_back({"warning", warning});
    }
    std::erase_if(rows, [](const auto& row) { return row.back().empty(); });
    print_table(rows);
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
    } else {
        fmt::print("{}\n", headline(report));
    }
    return 0;
}

int run_device_request(const Arguments& arguments) {
    const auto report = connect(arguments.socket).ask<DeviceReport>(arguments.device_request);
    if (arguments.json) {
        print_json(report);
    } else if (arguments.device_request.verb == DeviceRequest::Verb::set_origin &&
               report.job == 0 && !report.note.empty()) {
        fmt::print("{}: {}\n", printable(report.name), printable(report.note));
    }
    return 0;
}

}  // namespace plotd::cli
