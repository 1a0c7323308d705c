#include <gtest/gtest.h>

#include "plotd/drivers/kit/link/scan.hpp"
#include "test_folder.hpp"

namespace plotd {
namespace {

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
    EXPECT_EQ(found[0].uri,
              "ebb:" + root.path().string() + "/dev/serial/by-id/usb-EiBotBoard?model=v3");
}

TEST(PortScan, TellsAnIdrawFromOtherBoardsWithAWchChip) {
    const TestFolder root;
    create_directories(root.path() / "sys/usb/1-1");
    create_directories(root.path() / "sys/class/tty/ttyACM0");
    create_symlink(root.path() / "sys/usb/1-1", root.path() / "sys/class/tty/ttyACM0/device");
    root.write("sys/usb/1-1/idVendor", "1a86\n");
    root.write("sys/usb/1-1/idProduct", "8040\n");
    EXPECT_EQ(scan_usb_ports(root.path()).at(0).uri,
              "gcode:" + root.path().string() + "/dev/ttyACM0?model=idraw");
    root.write("sys/usb/1-1/idProduct", "7523\n");
    EXPECT_EQ(scan_usb_ports(root.path()).at(0).uri,
              "gcode:" + root.path().string() + "/dev/ttyACM0?firmware=grbl");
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
    EXPECT_EQ(found[0].uri, "hpgl:" + root.path().string() + "/dev/usb/lp0?model=cutter");
}

}  // namespace
}  // namespace plotd
