#include <map>

#include "plotd/drivers/machine_device.hpp"
#include "plotd/drivers/table.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "targets.hpp"

namespace plotd::fuzz {
namespace {

using namespace std::chrono_literals;

// What the daemon asks of a controller in a job.
Task<> plot_a_corner(Controller& controller, const MachineDevice& device,
                     const MachineMemory& memory) {
    co_await controller.greet(false);
    co_await controller.connect();
    const Size page = device.with(memory)->default_page();
    co_await controller.begin(page);
    const Rect reach = device.with(memory)->reach_on(page);
    const Pen pen;
    co_await controller.take_pen(pen);
    StepQueue queue = StepQueue::closed();
    if (reach.contains(PagePoint{15, 15}) && reach.contains(PagePoint{16, 16})) {
        queue.add({Action::move, {15, 15}, 0});
        queue.add({Action::draw, {16, 15}, 1});
        queue.add({Action::draw, {16, 16}, 2});
    }
    co_await controller.draw(queue);
    co_await controller.park();
}

}  // namespace

// The replies are parted by tildes. Each is given when the controller has sent something, or has
// waited for long.
void machine_replies(std::string_view bytes) {
    static const std::map<std::string_view, std::string_view> machines{
        {"g", "gcode:/dev/ttyX?firmware=grbl"},
        {"m", "gcode:/dev/ttyX?firmware=marlin&size=99x99"},
        {"h", "hpgl:/dev/ttyX"},
        {"x", "hpgl:/dev/ttyX?flow=xonxoff"},
        {"e", "ebb:/dev/ttyX?model=v3"}};
    const auto machine = machines.find(bytes.substr(0, 1));
    if (machine == machines.end()) {
        throw Error("no such machine");
    }
    ProtocolIo io("the wire");
    MachineMemory memory;
    const auto device = make_device(DeviceUri::parse(machine->second)).as_machine();
    const std::unique_ptr<Controller> controller = device->make_controller(io, memory);
    Task<> task = plot_a_corner(*controller, *device, memory);
    task.start();
    for (const std::string_view reply : split(bytes.substr(1), '~')) {
        for (int wait = 0; wait < 100 && io.output().empty() && !task.is_done(); ++wait) {
            io.advance(std::clamp(io.deadline(), io.now() + 1ms, io.now() + 1s));
        }
        io.output().clear();
        io.receive(reply);
        io.advance(io.now() + 1ms);
        if (task.is_done()) {
            return task.result();
        }
    }
    throw io.silence();
}

}  // namespace plotd::fuzz
