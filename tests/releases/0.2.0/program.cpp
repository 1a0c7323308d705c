// A program written against release 0.2.0. It uses the headers and calls that 0.1.0 did not have.

#include <functional>
#include <iostream>

#include <plotd/client.hpp>
#include <plotd/protocol/base/address.hpp>
#include <plotd/protocol/base/descriptor.hpp>
#include <plotd/protocol/base/error.hpp>
#include <plotd/protocol/base/read_buffer.hpp>
#include <plotd/protocol/base/scratch_folder.hpp>
#include <plotd/protocol/base/spelling.hpp>
#include <plotd/protocol/base/strings.hpp>
#include <plotd/protocol/base/units.hpp>
#include <plotd/protocol/geometry/matrix.hpp>
#include <plotd/protocol/geometry/notation.hpp>
#include <plotd/protocol/geometry/points.hpp>
#include <plotd/protocol/geometry/vertex_batch.hpp>
#include <plotd/protocol/geometry/vertices.hpp>
#include <plotd/protocol/option_table.hpp>
#include <plotd/protocol/pen_report.hpp>
#include <plotd/protocol/reading_options.hpp>
#include <plotd/protocol/test_figures.hpp>

namespace {

using namespace plotd;

void use_values() {
    std::cout << usual_spelling("Color") << ' ' << nearest_name("marign", {"margin", "scale"})
              << ' ' << parse_point("1cm,2").x << ' ' << (*read_dimensions("3x4"))[1] << '\n';
    TableReader reader(reading_options(), {{"fill", "hatch"}});
    std::cout << reader.is("fill", "hatch") << reader.is_given("dpi") << ' '
              << axes_figure(false).strokes.empty() << ' ' << pen_name(2, "sky", "#1f4fd0") << '\n';
}

void draw(Canvas& canvas) {
    canvas.translate(500, 500);
    canvas.reset_transform();
    canvas.rect(5, 5, 90, 90);
    canvas.dot(10, 10);
    canvas.pen(2, Colour{0xff0000}, 0.5);
    for (const double x : {30, 50, 40}) {
        canvas.begin_clip();
        canvas.circle(x, 50, 20);
        canvas.end_shape();
    }
    canvas.intersect_clips();
    canvas.unite_clips();
    canvas.ellipse(40, 50, 28, 10, 15);
    canvas.pop_clip(1);
    canvas.scissor(Rect{0, 0, 80, 100});
    canvas.polygon(std::array{70.0, 70.0, 90.0, 70.0, 90.0, 90.0});
    canvas.scissor({});
    canvas.texture({1, 1, 1, 0, "abc"});
    canvas.begin_fill({.texture = 1});
    canvas.vertex({Colour{0x808080}, std::array{0.0, 0.0}});
    canvas.rect(10, 80, 10, 10);
    canvas.end_shape();
    canvas.seed({{90, 10}});
    canvas.mesh({1, false, {60, 10, 0, 70, 10, 0, 60, 20, 0}, {3}, {0, 1, 2}});
    canvas.instance({1});
}

void tell_if_refused(const std::function<void()>& request) {
    try {
        request();
    } catch (const DaemonError&) {
        std::cout << "refused\n";
    }
}

}  // namespace

int main() try {
    use_values();
    Client client = connect(default_socket());
    const std::uint64_t id = client.open("png", {{"page", "100x100"}});
    draw(client);
    const JobReport job = client.end(true);
    std::cout << to_string(job.state) << ' ' << job.strokes << ' ' << job.fills << ' '
              << job.drawn_mm << ' ' << job.pen_changes << '\n';
    for (const PenReport& pen : job.pens) {
        std::cout << pen.number << ' ' << pen.colour << ' ' << pen.strokes << ' '
                  << (PenReport::from_text(pen.to_text()).bounds == pen.bounds) << '\n';
    }
    std::cout << client.reprint(id, {{"png"}, {{"mirror", "on"}}}).job << ' '
              << client.fetch(id).next << ' ' << client.console().substr(0, 7) << '\n';

    std::cout << client.add("extra", "raster:/proc/self/cwd/out").driver << '\n';
    for (const Setting& setting : client.set("extra", {{"dpi", "300"}}).settings) {
        if (setting.key == "dpi") {
            std::cout << setting.value << ' ' << setting.source << '\n';
        }
    }
    std::cout << (client.remove("extra").devices.size() == client.reload().devices.size()) << '\n';

    for (const auto order : {&Client::pen_up, &Client::pen_down, &Client::home, &Client::set_origin,
                             &Client::set_corner, &Client::motors_off}) {
        tell_if_refused([&] { (client.*order)("svg"); });
    }
    tell_if_refused([&] { client.jog(1, 1, "svg"); });
    tell_if_refused([&] { client.start(id); });
    tell_if_refused([&] { client.trace(id); });
    tell_if_refused(
        [&] { client.resume(id, {.back_mm = 1, .confirm = true, .from_start = true}); });
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
