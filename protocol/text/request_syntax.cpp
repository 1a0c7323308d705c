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
    End end{words.take("wait")};
    OptionReader options(parse_options(words));
    end.failure = options.text("failure").value_or("");
    options.refuse_unknown();
    return end;
}

Command parse_devices(Words& words) {
    return ListDevices{words.take("scan")};
}

template <JobVerb verb>
Command parse_job_request(Words& words) {
    JobRequest request{verb};
    if (verb == JobVerb::reprint || (!words.empty() && !words.at_setting())) {
        request.job = parse_small_number(words.take());
    }
    if (verb == JobVerb::reprint) {
        request.changes = std::get<Open>(parse_open(words));
    } else if (verb == JobVerb::resume) {
        OptionReader options(parse_options(words));
        request.back_mm = options.get("back", parse_length).value_or(0);
        request.confirm = options.flag("confirm").value_or(false);
        request.from_start = options.flag("from-start").value_or(false);
        request.stop = options.get("stop", parse_whole_number).value_or(0);
        request.remedy = options.text("remedy").value_or("");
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

Command parse_motors(Words& words) {
    require_keyword(words, "off");
    return parse_device_request<DeviceVerb::motors_off>(words);
}

template <bool resets>
Command parse_set(Words& words) {
    DeviceRequest request{DeviceVerb::set};
    request.resets = resets;
    if (!words.at_setting()) {
        request.device = words.take();
    }
    request.settings = parse_options(words);
    return request;
}

// A URI may hold blanks and commas, so it is given as a setting.
template <DeviceVerb verb>
Command parse_uri_request(Words& words) {
    DeviceRequest request{verb};
    if (verb == DeviceVerb::add && !words.at_setting()) {
        request.device = words.take();
    }
    OptionReader options(parse_options(words));
    request.uri = options.text("uri").value_or("");
    request.is_default = verb == DeviceVerb::add && options.flag("default").value_or(false);
    options.refuse_unknown();
    if (request.uri.empty()) {
        throw UsageError("no uri");
    }
    return request;
}

Command parse_name(Words& words) {
    DeviceRequest request{DeviceVerb::name};
    if (!words.at_setting()) {
        request.device = words.take();
    }
    OptionReader options(parse_options(words));
    request.machine_name = options.text("as").value_or("");
    options.refuse_unknown();
    return request;
}

Command parse_setup(Words& words) {
    OptionReader options(parse_options(words));
    DeviceRequest request{.verb = DeviceVerb::set_up,
                          .uri = options.text("port").value_or(""),
                          .answer = options.text("answer").value_or(""),
                          .goes_back = options.flag("back").value_or(false)};
    options.refuse_unknown();
    return request;
}

Command parse_reload(Words& /*words*/) {
    return DeviceRequest{DeviceVerb::reload};
}

Command parse_fetch(Words& words) {
    return Fetch{parse_small_number(words.take()),
                 words.empty() ? 0 : parse_whole_number(words.take())};
}

constexpr auto requests = std::to_array<Syntax>({
    {"hello", "[VERSION] [token=TOKEN]", parse_hello},
    {"open", "[DEVICE[,DEVICE...]] [KEY=VALUE...]", parse_open},
    {"sync", "", parse_plain<Sync>},
    {"end", "[wait] [failure=REASON]", parse_end},
    {"devices", "[scan]", parse_devices},
    {"status", "", parse_plain<GetStatus>},
    {"console", "", parse_plain<GetConsole>},
    {"jobs", "", parse_plain<ListJobs>},
    {"show", "[JOB]", parse_job_request<JobVerb::show>},
    {"pause", "[JOB]", parse_job_request<JobVerb::pause>},
    {"resume", "[JOB] [stop=N] [remedy=NAME] [back=MM] [confirm=yes] [from-start=yes]",
     parse_job_request<JobVerb::resume>},
    {"start", "[JOB] [stop=N]", parse_job_request<JobVerb::resume>},
    {"cancel", "[JOB]", parse_job_request<JobVerb::cancel>},
    {"reprint", "JOB [DEVICE[,DEVICE...]] [KEY=VALUE...]", parse_job_request<JobVerb::reprint>},
    {"trace", "[JOB]", parse_job_request<JobVerb::trace>},
    {"watch", "[JOB]", parse_job_request<JobVerb::watch>},
    {"fetch", "JOB [OFFSET]", parse_fetch},
    {"penup", "[DEVICE]", parse_device_request<DeviceVerb::pen_up>},
    {"pendown", "[DEVICE]", parse_device_request<DeviceVerb::pen_down>},
    {"jog", "DX DY [DEVICE]", parse_device_request<DeviceVerb::jog>},
    {"home", "[DEVICE]", parse_device_request<DeviceVerb::home>},
    {"origin", "[DEVICE]", parse_device_request<DeviceVerb::set_origin>},
    {"corner", "[DEVICE]", parse_device_request<DeviceVerb::set_corner>},
    {"motors", "off [DEVICE]", parse_motors},
    {"set", "[DEVICE] [KEY=VALUE...]", parse_set<false>},
    {"unset", "[DEVICE]", parse_set<true>},
    {"add", "NAME uri=URI [default=yes]", parse_uri_request<DeviceVerb::add>},
    {"remove", "NAME", parse_device_request<DeviceVerb::remove>},
    {"reload", "", parse_reload},
    {"identify", "uri=PORT", parse_uri_request<DeviceVerb::identify>},
    {"setup", "[port=PORT] [answer=TEXT] [back=yes]", parse_setup},
    {"name", "[DEVICE] [as=NAME]", parse_name},
    {"same", "[DEVICE]", parse_device_request<DeviceVerb::same>},
    {"replaced", "[DEVICE]", parse_device_request<DeviceVerb::replaced>},
});

}  // namespace

std::span<const Syntax> request_syntax() {
    return requests;
}

}  // namespace plotd::text
