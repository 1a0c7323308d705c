#include <random>

#include "expect_error.hpp"
#include "plotd/drivers/gcode/grbl_replies.hpp"
#include "plotd/drivers/kit/link/scan.hpp"
#include "plotd/drivers/kit/motion/estimator.hpp"
#include "plotd/drivers/machine_device.hpp"
#include "plotd/drivers/table.hpp"
#include "test_folder.hpp"

namespace plotd {
namespace {

using namespace std::chrono_literals;

TEST(Plans, CutLongStepsAndKeepTheirMarks) {
    StepQueue queue;
    queue.add({Action::draw, {10, 0}, 10});
    const Step first = queue.take(4);
    EXPECT_NEAR(first.to.x, 10.0 / 3, 1e-12);
    EXPECT_NEAR(first.mark, 10.0 / 3, 1e-12);
    queue.take(4);
    EXPECT_EQ(queue.take(4).mark, 10);
    EXPECT_EQ(queue.peek(), nullptr);
}

TEST(Plans, TakeAPositionForTheFirstPassOverIt) {
    StepQueue queue;
    for (const Step& step : {Step{Action::draw, {10, 0}, 10}, Step{Action::draw, {0, 0}, 20}}) {
        queue.add(step);
        queue.take();
    }
    queue.prove_position({4, 5}, 0.01);
    EXPECT_EQ(queue.proven(), 0);
    queue.prove_position({4, 0}, 0.01);
    EXPECT_NEAR(queue.proven(), 3.99, 1e-9);
}

TEST(Planners, KeepEveryLimitAndEndAtRest) {
    const MotionModel model{
        .axis_acceleration = {400, 900, 100}, .junction_deviation = 0.05, .look_ahead = 12};
    std::mt19937_64 random(6);
    std::uniform_real_distribution<double> any(-0.4, 1);
    Planner planner(model, {});
    double speed = 0;
    for (int added = 0; added < 2000 || !planner.empty(); ++added) {
        if (added < 2000) {
            planner.add(planner.end() + Vector3{any(random), any(random)}, {50}, 0);
        }
        if (planner.is_full() || added >= 2000) {
            const Trapezoid move = planner.take();
            ASSERT_EQ(move.entry, std::exchange(speed, move.exit));
            ASSERT_LE(move.peak, 50 + 1e-9);
            ASSERT_LE(move.acceleration * std::abs(move.to.x - move.from.x) / move.length,
                      400 + 1e-9);
            ASSERT_LE(std::abs(move.exit * move.exit - move.entry * move.entry),
                      2 * move.acceleration * move.length + 1e-9);
            ASSERT_NEAR(move.distance_at(move.duration()), move.length, 1e-9);
        }
    }
    EXPECT_EQ(speed, 0);
}

TEST(Estimates, AreTheTrapezoidsAndTheDelays) {
    Estimator estimator({.drawing = {10, 100}, .travel = {20, 100}, .pen_delay = 0.5});
    estimator.select_pen({});
    estimator.add({Action::move, {0, 0}, 0});
    estimator.add({Action::draw, {100, 0}, 100});
    estimator.finish();
    EXPECT_NEAR(estimator.seconds(), 0.5 + 10.1 + 0.5 + 5.2, 1e-9);
    EXPECT_NEAR(estimator.seconds_at(50), 5.3, 1e-9);
}

TEST(GrblReplies, GiveTheWorkPositionEitherWay) {
    gcode::GrblStatus status;
    EXPECT_FALSE(status.read("<Run|MPos:1.0,nan,0|FS:0,0>"));
    EXPECT_TRUE(status.read("<Hold:1|MPos:1.000,2.000,0.000|WCO:-10.000,0.000,0.000>"));
    EXPECT_TRUE(status.is_moving());
    EXPECT_EQ(status.work_position(), (Vector3{11, 2, 0}));
    EXPECT_TRUE(status.read("<Idle|WPos:5.000,6.000,0.000>"));
    EXPECT_EQ(status.machine_position(), (Vector3{-5, 6, 0}));
    EXPECT_EQ(gcode::grbl_complaint("ALARM:1"), "a limit switch was hit (ALARM:1)");
}

// A controller needs no port and no sleep: only bytes and time.
class Conversation {
public:
    explicit Conversation(const std::string& uri)
        : controller(
              make_device(DeviceUri::parse(uri)).as_machine()->make_controller(io_, memory_)) {}

    // What it sends on hearing `bytes` after `delay`.
    std::string hear(std::string_view bytes, Duration delay = 1ms) {
        io_.receive(bytes);
        io_.advance(io_.now() + delay);
        return std::exchange(io_.output(), {});
    }

private:
    ProtocolIo io_{"the wire"};
    MachineMemory memory_;

public:
    std::unique_ptr<Controller> controller;
};

TEST(MarlinProtocol, NumbersItsLinesResendsAndWaitsWhileBusy) {
    Conversation marlin("gcode:/dev/ttyX?firmware=marlin&size=9x9");
    Task<> task = marlin.controller->set_origin();
    task.start();
    EXPECT_EQ(marlin.hear(""), "N1 G92 X0 Y0*18\n");
    EXPECT_EQ(marlin.hear("Error:checksum mismatch, Last Line: 0\nResend: 1\nok\n"),
              "N1 G92 X0 Y0*18\n");
    marlin.hear("echo:busy: processing\n", 9s);
    marlin.hear("", 9s);
    EXPECT_FALSE(task.is_done());
    marlin.hear("", 2s);
    EXPECT_THAT(error_of([&] { task.result(); }), HasSubstr("no answer on the wire"));
}

TEST(GrblProtocol, IsBroughtToAStandBeforeItIsReset) {
    Conversation grbl("gcode:/dev/ttyX");
    Task<> task = grbl.controller->connect(false);
    task.start();
    EXPECT_EQ(grbl.hear(""), "!?");
    EXPECT_EQ(grbl.hear("<Hold:1|MPos:1,1,0>\r\n"), "");
    EXPECT_EQ(grbl.hear("", 250ms), "?");
    EXPECT_EQ(grbl.hear("<Hold:0|MPos:2,1,0>\r\n"), "?");  // a reset may move the work zero
    EXPECT_EQ(grbl.hear("<Hold:0|MPos:2,1,0|WCO:0,0,0>\r\n"), "\x18");
    grbl.hear("ok\r\n\r\nGrbl 1.1h ['$' for help]\r\n");
    EXPECT_EQ(grbl.hear("", 60ms), "$$\n");
}

TEST(PortScan, ReadsUsbIdentitiesAndPrefersLastingNames) {
    namespace fs = std::filesystem;
    const TestFolder root;
    for (const char* folder : {"sys/usb/1-1/1-1:1.0", "sys/class/tty/ttyACM0",
                               "sys/class/tty/ttyS0", "dev/serial/by-id"}) {
        create_directories(root.path() / folder);
    }
    root.write("sys/usb/1-1/idVendor", "04d8\n");
    root.write("sys/usb/1-1/idProduct", "fd92\n");
    fs::create_symlink(root.path() / "sys/usb/1-1/1-1:1.0",
                       root.path() / "sys/class/tty/ttyACM0/device");
    fs::create_symlink("../../ttyACM0", root.path() / "dev/serial/by-id/usb-EiBotBoard");
    const std::vector<DeviceReport> found = scan_usb_ports(root.path());
    ASSERT_EQ(found.size(), 1U);
    EXPECT_EQ(found[0].uri, "ebb:/dev/serial/by-id/usb-EiBotBoard?model=v3");
}

TEST(PortScan, OffersAPrinterPortAsACutter) {
    const TestFolder root;
    create_directories(root.path() / "sys/usb/1-1");
    root.write("sys/usb/1-1/idVendor", "0483\n");
    for (const char* name : {"lp0", "hiddev0"}) {
        const std::filesystem::path port = root.path() / "sys/class/usbmisc" / name;
        create_directories(port);
        create_symlink(root.path() / "sys/usb/1-1", port / "device");
    }
    const std::vector<DeviceReport> found = scan_usb_ports(root.path());
    ASSERT_EQ(found.size(), 1U);
    EXPECT_EQ(found[0].uri, "hpgl:/dev/usb/lp0?model=cutter");
}

}  // namespace
}  // namespace plotd
