// A G-code device's options, and how they put a page on its bed.
#pragma once

#include "plotd/drivers/driver.hpp"
#include "plotd/drivers/placement.hpp"

namespace plotd::gcode {

enum class Firmware { grbl, fluidnc, grblhal, marlin };
enum class PenLift { z, servo, custom };

struct Settings {
    Firmware firmware = Firmware::grbl;

    PenLift lift = PenLift::z;
    double up = 5;  // Z in mm, or the servo's S
    double down = 0;
    std::vector<std::string> up_commands;
    std::vector<std::string> down_commands;
    int servo = 0;     // Marlin's index
    double dwell = 0;  // seconds, after the pen goes up or down

    double feed = 3000;  // all in mm/min
    double travel_feed = 6000;
    double z_feed = 1000;
    bool pause_for_pens = true;

    std::optional<Size> bed;  // unset where it is as large as the page
    BedPoint origin;          // as fractions of the bed's width and height
    BedPoint axes{1, 1};      // -1 where the machine counts leftwards or towards its operator
    bool may_turn = true;

    static Settings read(OptionReader& options);
};

// A page on the bed. Its units are micrometres.
class Sheet {
public:
    Sheet(const Settings& settings, Size bed, Size page);

    Rect reach() const { return placement_.to_page({0, 0}, {bed_.width, bed_.height}); }
    MachinePoint to_units(PagePoint point) const;

private:
    Size bed_;
    BedPoint origin_;
    BedPoint axes_;
    Placement placement_;
};

}  // namespace plotd::gcode
