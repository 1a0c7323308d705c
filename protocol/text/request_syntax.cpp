#include "plotd/protocol/text/syntax.hpp"

namespace plotd::text {
namespace {

using JobVerb = JobRequest::Verb;
using DeviceVerb = DeviceRequest::Verb;

Command parse_hello(Words& words) {
    Hello hello;
    if (!words.empty() && !words.at_setting()) {
        hello.version = parse_small_number(words.take());
    }
    OptionReader options(parse_options(words));
    hello.token = options.text("token").value_or("");
    options.refuse_unknown();
    return hello;
}

Command parse_open(Words& words) {
    Open open;
    while (!words.empty() && !words.at_setting()) {
        open.devices.emplace_back(words.take());
    }
    open.options = parse_options(words);
    return open;
}

Command parse_end(Words& words) {
    return End{words.take("wait")};
}

Command parse_devices(Words& words) {
    return ListDevices{words.take("scan")};
}

template <JobVerb verb>
Command parse_job_request(Words& words) {
    JobRequest request{verb};
    if (verb != JobVerb::watch || !words.empty()) {
        request.job = parse_small_number(words.take());
    }
    if (verb == JobVerb::reprint) {
        request.changes = std::get<Open>(parse_open(words));
    } else if (verb == JobVerb::resume) {
        OptionReader options(parse_options(words));
        request.back_mm = options.get("back", parse_length).value_or(0);
        request.confirm = options.flag("confirm").value_or(false);
        request.from_start = options.flag("from-start").value_or(false);
        options.refuse_unknown();
    }
    return request;
}

template <DeviceVerb verb>
Command parse_device_request(Words& words) {
    DeviceRequest request{verb};
    if (verb == DeviceVerb::jog) {
        request.by = {parse_length(words.take()), parse_length(words.take())};
    }
    request.device = words.take();
    return request;
}

Command parse_fetch(Words& words) {
    return Fetch{parse_small_number(words.take()),
                 words.empty() ? 0 : parse_whole_number(words.take())};
}

constexpr auto requests = std::to_array<Syntax>({
    {"hello", "[VERSION] [token=TOKEN]", parse_hello},
    {"open", "[DEVICE[,DEVICE...]] [KEY=VALUE...]", parse_open},
    {"sync", "", parse_plain<Sync>},
    {"end", "[wait]", parse_end},
    {"devices", "[scan]", parse_devices},
    {"status", "", parse_plain<GetStatus>},
    {"console", "", parse_plain<GetConsole>},
    {"jobs", "", parse_plain<ListJobs>},
    {"show", "JOB", parse_job_request<JobVerb::show>},
    {"pause", "JOB", parse_job_request<JobVerb::pause>},
    {"resume", "JOB [back=MM] [confirm=yes] [from-start=yes]", parse_job_request<JobVerb::resume>},
    {"start", "JOB", parse_job_request<JobVerb::resume>},
    {"cancel", "JOB", parse_job_request<JobVerb::cancel>},
    {"reprint", "JOB [DEVICE[,DEVICE...]] [KEY=VALUE...]", parse_job_request<JobVerb::reprint>},
    {"trace", "JOB", parse_job_request<JobVerb::trace>},
    {"watch", "[JOB]", parse_job_request<JobVerb::watch>},
    {"fetch", "JOB [OFFSET]", parse_fetch},
    {"penup", "[DEVICE]", parse_device_request<DeviceVerb::pen_up>},
    {"pendown", "[DEVICE]", parse_device_request<DeviceVerb::pen_down>},
    {"jog", "DX DY [DEVICE]", parse_device_request<DeviceVerb::jog>},
    {"home", "[DEVICE]", parse_device_request<DeviceVerb::home>},
    {"origin", "[DEVICE]", parse_device_request<DeviceVerb::set_origin>},
    {"corner", "[DEVICE]", parse_device_request<DeviceVerb::set_corner>},
});

}  // namespace

std::span<const Syntax> request_syntax() {
    return requests;
}

}  // namespace plotd::text
