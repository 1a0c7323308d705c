// The commands that draw without a file: `text` and `test-figure`.

#include <fmt/format.h>
#include <unistd.h>

#include "plotd/clients/plotctl/commands.hpp"
#include "plotd/clients/plotctl/follow.hpp"
#include "plotd/clients/plotctl/sending.hpp"
#include "plotd/clients/plotctl/target_devices.hpp"
#include "plotd/clients/readers/kit/encoding.hpp"
#include "plotd/clients/readers/kit/spin.hpp"
#include "plotd/protocol/base/descriptor.hpp"
#include "plotd/protocol/job_options.hpp"
#include "plotd/protocol/limits.hpp"
#include "plotd/protocol/test_figures.hpp"

namespace plotd::cli {
namespace {

std::string text_of_standard_input() {
    Descriptor input(::dup(STDIN_FILENO), "standard input");
    std::string text = decode_text(input.read_all(max_input_bytes), "stdin");
    text.erase(text.find_last_not_of("\r\n") + 1);
    return text;
}

bool has_pen_width(Client& client, const std::string& device) {
    const DeviceReport report = client.set(device, {});
    return std::ranges::count(report.settings, "pen-width", &Setting::key) > 0;
}

}  // namespace

int run_text(const Arguments& arguments) {
    Lettering lettering = arguments.lettering;
    if (lettering.text == "-") {
        lettering.text = text_of_standard_input();
    }
    const TargetDevices targets(connect(arguments.socket).devices().devices, arguments.devices);
    const JobOptions options = JobOptions::parse(arguments.job_options);
    const Size usual = targets.default_page(options.viewport);
    const Size page = options.page.value_or(options.is_landscape ? widened(usual) : usual);
    const double turns = arguments.reading.turns();
    const TextLayout layout =
        targets.starts_with_screen() || turns > 0 ? TextLayout::sign : TextLayout::letter;
    return plot_drawing(*spin_flat(lay_out_text(lettering, page, layout), turns, "the text"),
                        arguments);
}

int run_test_figure(const Arguments& arguments) {
    Client client = connect(arguments.socket);
    const TargetDevices targets(client.devices().devices, arguments.devices);
    const DeviceReport* const device = targets.first();
    if (arguments.tests_pen_width && device != nullptr && !has_pen_width(client, device->name)) {
        throw Error(has_no_pen_width(device->name));
    }
    if (targets.starts_with_screen() && device->job != 0) {
        throw Error(screen_is_taken(device->name, device->job));
    }
    const bool has_margins = device != nullptr && device->has_margins;
    const TestFigure figure = arguments.tests_pen_width      ? pen_width_figure(has_margins)
                              : targets.starts_with_screen() ? screen_figure()
                                                             : axes_figure(has_margins);
    client.open(Open{arguments.devices, figure.options});
    for (const std::vector<double>& stroke : figure.strokes) {
        client.polyline(stroke);
    }
    const int status = conclude(client.end(), arguments);
    if (arguments.tests_pen_width && status == 0 && !arguments.json) {
        fmt::print("{}\nThen store that number: plotctl set {} pen-width=NUMBER\n",
                   pen_width_advice, arguments.devices.front());
    }
    return status;
}

}  // namespace plotd::cli
