// A program written against the headers that release 0.1.0 installed. It uses each of them.

#include <fcntl.h>

#include <iostream>

#include <plotd/canvas.hpp>
#include <plotd/client.hpp>
#include <plotd/protocol/address.hpp>
#include <plotd/protocol/command.hpp>
#include <plotd/protocol/command_reader.hpp>
#include <plotd/protocol/descriptor.hpp>
#include <plotd/protocol/device_uri.hpp>
#include <plotd/protocol/error.hpp>
#include <plotd/protocol/geometry.hpp>
#include <plotd/protocol/job_options.hpp>
#include <plotd/protocol/limits.hpp>
#include <plotd/protocol/matrix.hpp>
#include <plotd/protocol/mesh_commands.hpp>
#include <plotd/protocol/options.hpp>
#include <plotd/protocol/read_buffer.hpp>
#include <plotd/protocol/reply.hpp>
#include <plotd/protocol/scratch_folder.hpp>
#include <plotd/protocol/shape_commands.hpp>
#include <plotd/protocol/strings.hpp>
#include <plotd/protocol/units.hpp>
#include <plotd/protocol/vertex_batch.hpp>

namespace {

void use_values() {
    using namespace plotd;
    std::cout << to_string(parse_size("a4-landscape")) << ' ' << parse_length("2in") << ' '
              << parse_speed("600mm/min") << ' ' << to_string(parse_colour("#f80")) << ' '
              << parse_rect("1,2,3,4").right << ' ' << parse_vector("1,2,3").z << ' '
              << static_cast<int>(parse_mesh_style("shaded")) << '\n';
    std::cout << counted(2, "pen") << ' ' << quote(lowercase(trim(" A "))) << ' '
              << json_string("a\n") << ' ' << parse_tcp_address("[::1]:80").port << ' '
              << Limits{}.transform_stack << ' ' << max_pen_number << ' ' << max_page_mm << '\n';

    Options options;
    add_option(options, "Margin=1cm");
    add_option(options, "optimize=on");
    const JobOptions job = JobOptions::parse(options);
    std::cout << job.margin << job.fit << job.gathers() << job.optimising->tolerance
              << JobOptions::has_key("scale") << JobOptions::has_key("dpi") << '\n';

    OptionReader reader(DeviceUri::parse("x:y?a=2&b=on&c=two&d=1cm&e=?").options);
    std::cout << *reader.number("a", 0, 9) << *reader.flag("b")
              << reader.choice<int>("c", {{"one", 1}, {"two", 2}}) << *reader.length("d", 0, 99);
    try {
        reader.refuse_unknown();
    } catch (const OptionError& error) {
        std::cout << error.key() << '\n';
    }

    const ScratchFolder folder;
    Descriptor::open(folder.path() / "f", O_WRONLY | O_CREAT).write("bytes");
    const std::string bytes = Descriptor::open(folder.path() / "f", O_RDONLY).read_all(9);
    ReadBuffer buffer(source_of(bytes));
    std::cout << buffer.fill_to(5) << buffer.bytes() << Position{3}.line << '\n';
}

void draw(plotd::Canvas& canvas) {
    using namespace plotd;
    canvas.pen(2, Colour{0xff0000}, 0.5);
    canvas.move(-10, 10);
    canvas.draw(40, 10);
    canvas.quadratic({50, 20}, {40, 30});
    canvas.close();
    canvas.circle(50, 50, 10);
    canvas.text(10, 90, "A");
    canvas.begin_fill({.hatching = {.spacing = 2}, .hatches = true});
    canvas.polyline(std::array{70.0, 70.0, 90.0, 70.0, 90.0, 90.0});
    canvas.end_shape();
    VertexBatch batch;
    batch.add(Action::move, Matrix::translation({1, 2, 0}) * Point{});
    batch.add(Action::draw, {9, 2});
    canvas.command(batch.view());
    canvas.projection(Perspective{60, 1, 9});
    canvas.look_at({0, 0, 4}, {});
    canvas.command(DefineMesh{1, false, {0, 0, 0, 1, 0, 0, 0, 1, 0}, {3}, {0, 1, 2}});
    canvas.command(DrawMesh{1});
}

}  // namespace

int main() try {
    use_values();
    plotd::Client client = plotd::connect(plotd::default_socket());
    const std::uint64_t id = client.open("svg", {{"page", "100x100"}, {"name", "C++"}});
    draw(client);
    std::cout << client.sync().vertices << '\n';
    const plotd::JobReport job = client.end(true);
    std::cout << to_string(job.state) << ' ' << job.name << ' ' << job.strokes << ' '
              << job.drawn_mm << ' ' << job.files.size() << ' ' << (client.show(id) == job) << '\n';
    const plotd::JobRequest again{plotd::JobRequest::Verb::reprint, id, 0, false, {{"null"}, {}}};
    std::cout << client.ask<plotd::JobReport>(again).strokes << ' '
              << client.devices().devices.at(0).name << ' ' << client.status().open_jobs << '\n';
    try {
        client.resume(id);
    } catch (const plotd::DaemonError& error) {
        std::cout << "refused " << error.fault().job << '\n';
    }
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
