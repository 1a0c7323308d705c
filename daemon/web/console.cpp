#include "plotd/daemon/web/console.hpp"

#include <fmt/format.h>

#include "plotd/daemon/server/requests.hpp"
#include "plotd/daemon/web/events.hpp"
#include "plotd/daemon/web/pictures.hpp"
#include "plotd/daemon/web/upload.hpp"
#include "plotd/protocol/base/units.hpp"
#include "plotd/protocol/text/reply_format.hpp"

namespace plotd::web {
namespace {

using Named = std::pair<std::string_view, std::string_view>;

constexpr auto assets = std::to_array<Named>({
#include "console_assets.inc"
});

constexpr auto asset_types = std::to_array<Named>({{".html", "text/html; charset=utf-8"},
                                                   {".css", "text/css"},
                                                   {".js", "text/javascript"},
                                                   {".svg", "image/svg+xml"}});

[[noreturn]] void refuse_route() {
    throw HttpError(404, "there is no such route");
}

HttpResponse asset(std::string_view name) {
    const auto* const found = std::ranges::find(assets, name, &Named::first);
    if (found == assets.end()) {
        refuse_route();
    }
    const auto* const type = std::ranges::find_if(
        asset_types, [&](const Named& entry) { return name.ends_with(entry.first); });
    return {200, std::string(type->second), std::string(found->second)};
}

HttpResponse json(const Reply& reply) {
    return {200, "application/json", text::to_json(reply)};
}

template <class Verb>
Verb verb_named(std::string_view name,
                std::initializer_list<std::pair<std::string_view, Verb>> verbs) {
    for (const auto& [known, verb] : verbs) {
        if (known == name) {
            return verb;
        }
    }
    refuse_route();
}

class Api {
public:
    Api(ClientStream& client, JobRegistry& registry, const ConsoleOptions& options,
        const HttpRequest& request)
        : client_(client),
          registry_(registry),
          options_(options),
          request_(request),
          query_(request.query) {}

    // `path` is what follows /api.
    HttpResponse route(std::span<const std::string> path) {
        const bool is_action = request_.method == "POST";
        if ((!is_action && request_.method != "GET") || path.empty() || path.size() > 3) {
            refuse_route();
        }
        if (path.size() == 1) {
            return is_action ? post(path[0]) : get(path[0]);
        }
        const std::string part = path.size() == 3 ? path[2] : "";
        if (path[0] == "jobs") {
            const std::uint64_t job =
                existing([&] { return registry_.record_of(parse_whole_number(path[1])).id; });
            return is_action ? act_on_job(job, part) : get_of_job(job, part);
        }
        if (path[0] != "devices") {
            refuse_route();
        }
        const NamedDevice named =
            existing([&] { return registry_.devices().table()->select({path[1]}).front(); });
        return is_action ? act_on_device(named.name, part) : get_of_device(named, part);
    }

private:
    template <class Find>
    static auto existing(Find find) -> decltype(find()) {
        try {
            return find();
        } catch (const Error& error) {
            throw HttpError(404, error.what());
        }
    }

    HttpResponse get(const std::string& name) const {
        if (name == "events" && request_.wants_websocket) {
            return {.converse = [&client = client_, &registry = registry_](WebSocket& socket) {
                send_events(socket, client, registry);
            }};
        }
        if (name == "jobs" || name == "devices") {
            return name == "jobs" ? json(registry_.list_jobs())
                                  : json(registry_.devices().list_devices());
        }
        if (name != "status") {
            refuse_route();
        }
        return json(options_.status());
    }

    HttpResponse post(const std::string& name) const {
        if (name != "uploads") {
            refuse_route();
        }
        return {200, "application/json", try_upload(request_, options_.socket, client_)};
    }

    HttpResponse get_of_job(std::uint64_t job, const std::string& part) const {
        if (part == "preview") {
            return {200, "application/octet-stream", preview_of(registry_, job)};
        }
        if (part == "svg") {
            return {200, "image/svg+xml", svg_of(registry_, job),
                    fmt::format("job-{:06}.svg", job)};
        }
        if (!part.empty()) {
            refuse_route();
        }
        return json(registry_.record_of(job).report());
    }

    HttpResponse get_of_device(const NamedDevice& named, const std::string& part) const {
        if (part == "beam") {
            const auto display = named.device.as_display();
            const std::vector<float> samples = display ? display->beam() : std::vector<float>();
            return {
                200,
                "application/octet-stream",
                {reinterpret_cast<const char*>(samples.data()), samples.size() * sizeof(float)}};
        }
        if (!part.empty()) {
            refuse_route();
        }
        return json(registry_.devices().describe(named.name));
    }

    HttpResponse act_on_job(std::uint64_t job, const std::string& action) {
        using Verb = JobRequest::Verb;
        JobRequest request{verb_named<Verb>(action, {{"pause", Verb::pause},
                                                     {"resume", Verb::resume},
                                                     {"cancel", Verb::cancel},
                                                     {"reprint", Verb::reprint},
                                                     {"trace", Verb::trace}}),
                           job, query_.get("back", parse_length).value_or(0),
                           query_.flag("confirm").value_or(false)};
        request.from_start = query_.flag("from-start").value_or(false);
        if (const std::optional<std::string> device = query_.text("device")) {
            request.changes.devices = {*device};
        }
        return carry_out(request);
    }

    HttpResponse act_on_device(const std::string& name, const std::string& action) {
        using Verb = DeviceRequest::Verb;
        if (action == "settings") {
            DeviceRequest request{Verb::set, name};
            request.resets = query_.flag("reset").value_or(false);
            for (const auto& [key, value] : request_.query) {
                if (key != "token" && key != "reset") {
                    request.settings[key] = query_.text(key).value();
                }
            }
            return carry_out(request);
        }
        return carry_out(DeviceRequest{verb_named<Verb>(action, {{"pen-up", Verb::pen_up},
                                                                 {"pen-down", Verb::pen_down},
                                                                 {"jog", Verb::jog},
                                                                 {"home", Verb::home},
                                                                 {"origin", Verb::set_origin},
                                                                 {"corner", Verb::set_corner},
                                                                 {"motors-off", Verb::motors_off}}),
                                       name,
                                       {query_.get("dx", parse_length).value_or(0),
                                        query_.get("dy", parse_length).value_or(0)}});
    }

    template <class Request>
    HttpResponse carry_out(const Request& request) {
        query_.text("token");
        query_.refuse_unknown();
        HttpResponse response;
        try {
            Requests{client_, registry_, [&](const Reply& reply) { response = json(reply); }}
                .handle(request);
        } catch (const Error& error) {
            throw HttpError(409, error.what());
        }
        return response;
    }

    ClientStream& client_;
    JobRegistry& registry_;
    const ConsoleOptions& options_;
    const HttpRequest& request_;
    OptionReader query_;
};

}  // namespace

void run_console(ClientStream& client, ConnectionSlot& slot, JobRegistry& registry,
                 const ConsoleOptions& options) {
    if (slot.refusal) {
        client.write("HTTP/1.1 503 Service Unavailable\r\nConnection: close\r\n\r\n");
        return;
    }
    serve_http(client, std::chrono::seconds(registry.limits().handshake_seconds),
               [&](const HttpRequest& request) {
                   options.access.check_site(request);
                   if (!request.path.empty() && request.path.front() == "api") {
                       options.access.check_token(request);
                       slot.hold();
                       return Api(client, registry, options, request)
                           .route(std::span(request.path).subspan(1));
                   }
                   if (request.method != "GET" || request.path.size() > 1) {
                       refuse_route();
                   }
                   return asset(request.path.empty() ? "index.html" : request.path.front());
               });
}

}  // namespace plotd::web
