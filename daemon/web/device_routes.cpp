// The routes under /api/devices/NAME.

#include "plotd/daemon/devices/setup/dialogue.hpp"
#include "plotd/daemon/web/api_call.hpp"
#include "plotd/drivers/table.hpp"
#include "plotd/protocol/base/units.hpp"

namespace plotd::web {
namespace {

HttpResponse get_of_device(ApiCall& call, const NamedDevice& named, const std::string& part) {
    if (part == "beam") {
        const auto display = named.device.as_display();
        const std::vector<float> samples = display ? display->beam() : std::vector<float>();
        return {200,
                "application/octet-stream",
                {reinterpret_cast<const char*>(samples.data()), samples.size() * sizeof(float)}};
    }
    if (!part.empty()) {
        refuse_route();
    }
    return json_response(call.registry.devices().describe(named.name));
}

// Answers when the job is queued, or on a display when it is shown. It does not wait for its turn
// there, as the job before it may never end.
HttpResponse draw_test_figure(ApiCall& call, const NamedDevice& named) {
    const bool has_screen = named.device->has_screen();
    const std::optional<double> attempt =
        has_screen ? std::nullopt : call.query.number("contact", 0, 1000);
    const bool is_for_width = !attempt && call.query.flag("pen-width").value_or(false);
    call.end_query();
    with_status(409, [&] {
        if (is_for_width && !named.device->plotter(named.device->default_page())) {
            throw Error(has_no_pen_width(named.name));
        }
        if (const std::uint64_t job = call.registry.devices().describe(named.name).job;
            has_screen && job != 0) {
            throw Error(screen_is_taken(named.name, job));
        }
    });
    const bool has_margins = find_driver(named.uri.driver).has_margins;
    const TestFigure figure = attempt        ? contact_figure(static_cast<int>(*attempt))
                              : is_for_width ? pen_width_figure(has_margins)
                              : has_screen   ? screen_figure()
                                             : axes_figure(has_margins);
    return json_response(
        with_status(409, [&] { return submit_figure(call.registry, named.name, figure); }));
}

HttpResponse act_on_device(ApiCall& call, const std::string& name, const std::string& action) {
    using Verb = DeviceRequest::Verb;
    if (action == "connect") {
        call.end_query();
        with_status(409, [&] {
            call.registry.devices().machine(name)->operate(
                [](MachineConnection& connection) { connection.begin(std::nullopt); });
        });
        return json_response(call.registry.devices().describe(name));
    }
    if (action == "name") {
        return call.carry_out(DeviceRequest{.verb = Verb::name,
                                            .device = name,
                                            .machine_name = call.query.text("as").value_or("")});
    }
    if (action == "settings") {
        DeviceRequest request{Verb::set, name};
        request.resets = call.query.flag("reset").value_or(false);
        for (const auto& [key, value] : call.request.query) {
            if (key != "token" && key != "reset") {
                request.settings[key] = call.query.text(key).value();
            }
        }
        return call.carry_out(request);
    }
    return call.carry_out(DeviceRequest{verb_named<Verb>(action, {{"pen-up", Verb::pen_up},
                                                                  {"pen-down", Verb::pen_down},
                                                                  {"jog", Verb::jog},
                                                                  {"home", Verb::home},
                                                                  {"origin", Verb::set_origin},
                                                                  {"corner", Verb::set_corner},
                                                                  {"motors-off", Verb::motors_off},
                                                                  {"same", Verb::same},
                                                                  {"replaced", Verb::replaced},
                                                                  {"remove", Verb::remove}}),
                                        name,
                                        {call.query.get("dx", parse_length).value_or(0),
                                         call.query.get("dy", parse_length).value_or(0)}});
}

}  // namespace

HttpResponse route_device(ApiCall& call, const std::string& name, const std::string& part) {
    if (call.is_action() && part == "add") {
        return call.carry_out(
            DeviceRequest{.verb = DeviceRequest::Verb::add,
                          .device = name,
                          .uri = call.query.text("uri").value_or(""),
                          .is_default = call.query.flag("default").value_or(false)});
    }
    const NamedDevice named =
        with_status(404, [&] { return call.registry.devices().table()->at(name); });
    if (call.is_action() && part == "test-figure") {
        return draw_test_figure(call, named);
    }
    return call.is_action() ? act_on_device(call, named.name, part)
                            : get_of_device(call, named, part);
}

}  // namespace plotd::web
