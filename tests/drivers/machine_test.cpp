#include "expect_error.hpp"
#include "plotd/drivers/gcode/grbl_replies.hpp"
#include "plotd/drivers/machine_device.hpp"
#include "plotd/drivers/table.hpp"

namespace plotd {
namespace {

using namespace std::chrono_literals;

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

    // What it sends on hearing `bytes` after `delay`. A leap of time would be a stall of the host.
    std::string hear(std::string_view bytes, Duration delay = 1ms) {
        for (; delay > 1ms; delay -= 1ms) {
            io_.advance(io_.now() + 1ms);
        }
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
    Task<Nameplate> task = grbl.controller->greet(false);
    task.start();
    EXPECT_EQ(grbl.hear(""), "!?");
    EXPECT_EQ(grbl.hear("<Hold:1|MPos:1,1,0>\r\n"), "");
    EXPECT_EQ(grbl.hear("", 250ms), "?");
    EXPECT_EQ(grbl.hear("<Hold:0|MPos:2,1,0>\r\n"), "?");  // a reset may move the work zero
    EXPECT_EQ(grbl.hear("<Hold:0|MPos:2,1,0|WCO:0,0,0>\r\n"), "\x18");
    grbl.hear("ok\r\n\r\nGrbl 1.1h ['$' for help]\r\n");
    EXPECT_EQ(grbl.hear("", 60ms), "$$\n");
}

TEST(GrblProtocol, IsNotResetOnAReportFromBeforeTheHold) {
    Conversation grbl("gcode:/dev/ttyX");
    Task<Nameplate> task = grbl.controller->greet(false);
    task.start();
    EXPECT_EQ(grbl.hear(""), "!?");
    EXPECT_EQ(grbl.hear("<Idle|MPos:1,1,0|WCO:0,0,0>\r\n"), "");
    EXPECT_EQ(grbl.hear("<Hold:1|MPos:1,1,0>\r\n", 250ms), "?");
    EXPECT_EQ(grbl.hear("<Hold:0|MPos:2,1,0>\r\n"), "\x18");
}

}  // namespace
}  // namespace plotd
