// The routes under /api/drafts, and /api/uploads. A draft is a file that has been sent, or a job.

#include <fmt/format.h>

#include "plotd/daemon/jobs/control.hpp"
#include "plotd/daemon/jobs/intake.hpp"
#include "plotd/daemon/jobs/readback.hpp"
#include "plotd/daemon/spool/random_digits.hpp"
#include "plotd/daemon/web/api_call.hpp"
#include "plotd/daemon/web/client_watch.hpp"
#include "plotd/daemon/web/pictures.hpp"
#include "plotd/protocol/base/units.hpp"
#include "plotd/protocol/contradictions.hpp"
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

// What a request's query asks for.
struct Choices {
    Choices(ApiCall& call, bool is_for_file)
        : job(options_given(call, JobOptions::table())),
          reading(is_for_file ? options_given(call, reading_options()) : Options()) {
        const std::string name = call.query.text("device").value_or("");
        call.end_query();
        const std::shared_ptr<const DeviceTable> table = call.registry.devices().table();
        device = with_status(404, [&] {
                     return name.empty() ? table->default_device() : table->at(name);
                 }).name;
        const JobOptions parsed = JobOptions::parse(job);
        Options both = job;
        both.insert(reading.begin(), reading.end());
        refuse_contradictions(both);
        // plotctl reads no configuration.
        if (const auto work = parsed.work.value_or(call.registry.limits().work);
            work != Limits().work) {
            reading["work"] = std::to_string(work);
        }
    }

    WholeDrawing applied_to(WholeDrawing drawing) const {
        change_options(drawing.request.options, job);
        drawing.request.devices = {device};
        drawing.request.options["whole"] = "on";
        drawing.request.options.erase("dry-run");
        return drawing;
    }

    WholeDrawing applied_to(Draft& file, const Budget& budget) const {
        return applied_to(file.read(reading, budget));
    }

    std::string device;
    Options job;
    Options reading;
};

WholeDrawing job_as_draft(JobRegistry& registry, std::string_view number) {
    return with_status(409,
                       [&] { return journalled_drawing(registry, parse_whole_number(number)); });
}

// The query has all the options. Those that the job had count only if they are repeated.
WholeDrawing job_with(const Choices& choices, JobRegistry& registry, std::string_view number) {
    WholeDrawing drawing = choices.applied_to(job_as_draft(registry, number));
    std::erase_if(drawing.request.options, [&](const auto& option) {
        const std::string& key = option.first;
        return key != "whole" && !key.starts_with("own-") && !choices.job.contains(key);
    });
    return drawing;
}

// A job's draft needs no file, so it is made again if it has been dropped.
std::shared_ptr<Draft> draft_named(Drafts& drafts, const std::string& key) {
    std::shared_ptr<Draft> draft = drafts.find(key);
    if (!draft && !key.starts_with(job_prefix)) {
        throw HttpError(404, "that draft is no longer kept; open the file again");
    }
    if (!draft) {
        drafts.add(key, draft = std::make_shared<Draft>());
    }
    return draft;
}

}  // namespace

// A file's key is one that no other draft has had or will have, even after a restart.
HttpResponse add_draft(ApiCall& call) {
    const std::optional<std::string> job = call.query.text("job");
    const std::string name = call.query.text("name").value_or("");
    call.end_query();
    if (!job) {
        const NewDraft draft{random_digits()};
        call.options.drafts->add(draft.key,
                                 std::make_shared<Draft>(name, call.request.read_body()));
        return json_response(draft);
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
    const bool is_job = name.starts_with(job_prefix);
    const Choices choices(call, !is_job);
    const std::shared_ptr<Draft> draft = draft_named(*call.options.drafts, name);
    const ClientWatch watch(call.client, call.registry.limits());
    const Budget budget = part == "preview" ? watch.budget() : call.registry.budget();

    std::unique_lock lock(draft->mutex);
    WholeDrawing drawing = is_job ? job_with(choices, call.registry, name.substr(job_prefix.size()))
                                  : choices.applied_to(*draft, budget);
    drawing.toolpath = draft->toolpath;
    if (part == "plot") {
        lock.unlock();
        return json_response(with_status(409, [&] { return run_job(call.registry, drawing); }));
    }
    Rehearsal rehearsal =
        with_status(422, [&] { return rehearse(call.registry, drawing, budget); });
    draft->toolpath = rehearsal.toolpath;
    rehearsal.picture.file = draft->facts;
    lock.unlock();
    if (part == "preview") {
        return {200, "application/octet-stream", rehearsal.picture.bytes()};
    }
    with_status(409, [&] { trace_on_machines(call.registry, rehearsal.record); });
    return json_response(rehearsal.picture.job);
}

HttpResponse try_upload(ApiCall& call) {
    const Choices choices(call, true);
    Draft draft(call.query.text("name").value_or(""), call.request.read_body());
    WholeDrawing drawing = choices.applied_to(draft, call.registry.budget());
    change_options(drawing.request.options, {{"dry-run", "on"}, {"journal", "on"}});
    const JobReport report = with_status(422, [&] { return run_job(call.registry, drawing); });
    if (report.state == JobState::failed) {
        throw HttpError(422, report.reason);
    }
    return json_response(report);
}

}  // namespace plotd::web
