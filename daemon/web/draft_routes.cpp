// The routes under /api/drafts. A draft is a file that has been sent, or an earlier job.

#include "plotd/daemon/jobs/control.hpp"
#include "plotd/daemon/jobs/readback.hpp"
#include "plotd/daemon/web/api_call.hpp"
#include "plotd/daemon/web/rehearsal.hpp"
#include "plotd/protocol/base/units.hpp"
#include "plotd/protocol/geometry/notation.hpp"
#include "plotd/protocol/reading_options.hpp"

namespace plotd::web {
namespace {

constexpr std::string_view job_prefix = "job-";

struct NewDraft {
    std::string key;
    std::string device;
    std::vector<std::string> options;  // each as KEY=VALUE

    static void fields(auto& self, auto&& visit) {
        visit("draft", self.key);
        visit("device", self.device);
        visit("options", self.options);
    }
};

Options options_given(ApiCall& call, const OptionTable& table) {
    Options given;
    for (const OptionSpec& spec : table) {
        if (const std::string value = call.query.text(spec.name).value_or(""); !value.empty()) {
            given[std::string(spec.name)] = value;
        }
    }
    return given;
}

// Each value is joined to its flag, so that none can be taken for a flag itself.
std::vector<std::string> flags_for(const Options& job, const Options& reading,
                                   const DeviceReport& device) {
    std::vector<std::string> flags{"--device-page=" +
                                   (device.page == unknown_page ? "a4" : device.page)};
    if (device.driver == "raster") {
        flags.emplace_back("--raster");
    }
    for (const auto& [key, value] : job) {
        flags.push_back(fmt::format("--set={}={}", key, printable(value)));
    }
    for (const auto& [key, value] : reading) {
        flags.push_back(fmt::format("--{}={}", key, printable(value)));
    }
    return flags;
}

WholeDrawing job_as_draft(JobRegistry& registry, std::string_view number) {
    return with_status(409,
                       [&] { return journalled_drawing(registry, parse_whole_number(number)); });
}

// The query has all the options. Those that an earlier job had count only if they are repeated.
Draft::Reading read_draft(ApiCall& call, const std::string& key) {
    const DeviceReport device = with_status(404, [&] {
        return call.registry.devices().describe(call.query.text("device").value_or(""));
    });
    const Options job = options_given(call, JobOptions::table());
    JobOptions::parse(job);
    Draft::Reading reading;
    if (key.starts_with(job_prefix)) {
        call.end_query();
        reading.drawing = job_as_draft(call.registry, key.substr(job_prefix.size()));
        Options& options = reading.drawing.request.options;
        change_options(options, job);
        std::erase_if(options, [&](const auto& option) {
            return !option.first.starts_with("own-") && !job.contains(option.first);
        });
    } else {
        const Options for_reader = options_given(call, reading_options());
        call.end_query();
        // plotctl reads no configuration.
        Options limited = job;
        if (const std::uint64_t work = call.registry.limits().work; work != Limits().work) {
            limited.try_emplace("work", std::to_string(work));
        }
        reading = call.options.drafts->find(key)->read(flags_for(limited, for_reader, device),
                                                       call.client);
    }
    Open& request = reading.drawing.request;
    request.devices = {device.name};
    request.options["whole"] = "on";
    request.options.erase("dry-run");
    return reading;
}

}  // namespace

HttpResponse add_draft(ApiCall& call) {
    const std::optional<std::string> job = call.query.text("job");
    const std::string name = call.query.text("name").value_or("");
    call.end_query();
    if (!job) {
        const auto draft = std::make_shared<Draft>(name, call.request.read_body());
        return json_response(NewDraft{call.options.drafts->add(draft)});
    }
    const Open request = job_as_draft(call.registry, *job).request;
    NewDraft draft{std::string(job_prefix) + *job, request.devices.at(0)};
    for (const auto& [key, value] : request.options) {
        draft.options.push_back(fmt::format("{}={}", key, value));
    }
    return json_response(draft);
}

HttpResponse route_draft(ApiCall& call, const std::string& name, const std::string& part) {
    if (!call.is_action() || (part != "preview" && part != "plot" && part != "trace")) {
        refuse_route();
    }
    const Draft::Reading reading = read_draft(call, name);
    const WholeDrawing& drawing = reading.drawing;
    if (part == "plot") {
        return json_response(with_status(409, [&] { return run_job(call.registry, drawing); }));
    }
    Rehearsal rehearsal = with_status(422, [&] { return rehearse(call.registry, drawing); });
    if (part == "preview") {
        rehearsal.picture.file = reading.facts;
        return {200, "application/octet-stream", rehearsal.picture.bytes()};
    }
    const JobRecord& record = rehearsal.record;
    with_status(409, [&] {
        trace_part(call.registry, record, record.parts.front(), rehearsal.options.offset);
    });
    return json_response(rehearsal.picture.job);
}

}  // namespace plotd::web
