// The routes under /api/jobs/N.

#include <fmt/format.h>

#include "plotd/daemon/jobs/readback.hpp"
#include "plotd/daemon/web/api_call.hpp"
#include "plotd/daemon/web/client_watch.hpp"
#include "plotd/daemon/web/pictures.hpp"
#include "plotd/protocol/base/units.hpp"

namespace plotd::web {
namespace {

HttpResponse get_of_job(ApiCall& call, std::uint64_t job, const std::string& part) {
    if (part.empty()) {
        return json_response(call.registry.record_of(job).report());
    }
    if (part != "preview" && part != "picture" && part != "svg") {
        refuse_route();
    }
    const JobRecord record =
        with_status(409, [&] { return journalled_record(call.registry, job); });
    const ClientWatch watch(call.client, call.registry.limits());
    if (part == "svg") {
        return {200, "image/svg+xml", svg_of(call.registry, record, watch.budget()),
                fmt::format("job-{:06}.svg", job)};
    }
    const Picture picture = picture_of(call.registry, record, watch.budget());
    return {200, "application/octet-stream",
            part == "picture" ? picture.bytes() : std::string(picture.record_bytes())};
}

HttpResponse act_on_job(ApiCall& call, std::uint64_t job, const std::string& action) {
    using Verb = JobRequest::Verb;
    JobRequest request{verb_named<Verb>(action, {{"pause", Verb::pause},
                                                 {"resume", Verb::resume},
                                                 {"cancel", Verb::cancel},
                                                 {"reprint", Verb::reprint},
                                                 {"trace", Verb::trace}}),
                       job, call.query.get("back", parse_length).value_or(0),
                       call.query.flag("confirm").value_or(false)};
    request.from_start = call.query.flag("from-start").value_or(false);
    request.stop = call.query.get("stop", parse_whole_number).value_or(0);
    request.remedy = call.query.text("remedy").value_or("");
    if (const std::optional<std::string> device = call.query.text("device")) {
        request.changes.devices = {*device};
    }
    return call.carry_out(request);
}

}  // namespace

HttpResponse route_job(ApiCall& call, const std::string& name, const std::string& part) {
    const std::uint64_t job =
        with_status(404, [&] { return call.registry.record_of(parse_whole_number(name)).id; });
    return call.is_action() ? act_on_job(call, job, part) : get_of_job(call, job, part);
}

}  // namespace plotd::web
