#include "plotd/daemon/web/console.hpp"

#include "plotd/daemon/web/api_call.hpp"
#include "plotd/daemon/web/device_overview.hpp"
#include "plotd/daemon/web/drawing_socket.hpp"
#include "plotd/daemon/web/events.hpp"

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

HttpResponse asset(std::string_view name) {
    const auto* const found = std::ranges::find(assets, name, &Named::first);
    if (found == assets.end()) {
        refuse_route();
    }
    const auto* const type = std::ranges::find_if(
        asset_types, [&](const Named& entry) { return name.ends_with(entry.first); });
    return {200, std::string(type->second), std::string(found->second)};
}

HttpResponse get_from_top(ApiCall& call, const std::string& name) {
    if (name == "events" && call.request.wants_websocket) {
        return {.converse = [&client = call.client, &registry = call.registry](WebSocket& socket) {
            send_events(socket, client, registry);
        }};
    }
    if (name == "jobs") {
        return json_response(call.registry.list_jobs());
    }
    if (name == "devices") {
        return json_response(call.registry.devices().list_devices());
    }
    if (name == "machines") {
        return json_response(DeviceOverview::of(call.registry.devices()));
    }
    if (name == "options") {
        return list_options();
    }
    if (name == "ports") {
        return call.carry_out(ListDevices{true});
    }
    if (name != "status") {
        refuse_route();
    }
    return json_response(call.options.session.status());
}

HttpResponse post_to_top(ApiCall& call, const std::string& name) {
    if (name == "drafts") {
        return add_draft(call);
    }
    if (name == "identify") {
        return call.carry_out(DeviceRequest{.verb = DeviceRequest::Verb::identify,
                                            .uri = call.query.text("uri").value_or("")});
    }
    if (name != "uploads") {
        refuse_route();
    }
    return try_upload(call);
}

// `path` is what follows /api.
HttpResponse route(ApiCall& call, std::span<const std::string> path) {
    if ((!call.is_action() && call.request.method != "GET") || path.empty() || path.size() > 3) {
        refuse_route();
    }
    if (path.size() == 1) {
        return call.is_action() ? post_to_top(call, path[0]) : get_from_top(call, path[0]);
    }
    using Route = HttpResponse (*)(ApiCall&, const std::string&, const std::string&);
    const auto below = verb_named<Route>(
        path[0], {{"jobs", route_job}, {"devices", route_device}, {"drafts", route_draft}});
    return below(call, path[1], path.size() == 3 ? path[2] : "");
}

HttpResponse open_drawing_socket(ApiCall& call, ConnectionSlot& slot) {
    if (!call.request.wants_websocket) {
        throw HttpError(400, "this route is a WebSocket");
    }
    return {.converse = [&client = call.client, &slot, &registry = call.registry,
                         &options = call.options](WebSocket& socket) {
        DrawingSocket stream(socket, client);
        run_session(stream, slot, registry, options.session);
    }};
}

// A page of a listed origin may draw, and load the module with which to do so. It gets no more.
HttpResponse respond(ApiCall& call, ConnectionSlot& slot) {
    const HttpRequest& request = call.request;
    const Access& access = call.options.access;
    const bool draws = request.path == std::vector<std::string>{"api", "draw"};
    const bool wants_module = request.path == std::vector<std::string>{"plotd.js"};
    access.check_site(request, draws || wants_module);
    if (!request.path.empty() && request.path.front() == "api") {
        access.check_token(request);
        slot.hold();
        return draws ? open_drawing_socket(call, slot)
                     : route(call, std::span(request.path).subspan(1));
    }
    if (request.method != "GET" || request.path.size() > 1) {
        refuse_route();
    }
    HttpResponse response = asset(request.path.empty() ? "index.html" : request.path.front());
    response.allowed_origin = wants_module && access.is_listed(request) ? *request.origin : "";
    return response;
}

}  // namespace

void run_console(ClientStream& client, ConnectionSlot& slot, JobRegistry& registry,
                 const ConsoleOptions& options) {
    if (slot.refusal) {
        client.write("HTTP/1.1 503 Service Unavailable\r\nConnection: close\r\n\r\n");
        return;
    }
    serve_http(client, std::chrono::seconds(registry.limits().handshake_seconds),
               [&](const HttpRequest& request) {
                   ApiCall call{client, registry, options, request};
                   return respond(call, slot);
               });
}

}  // namespace plotd::web
