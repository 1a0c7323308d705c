// A G-code device's options, and how they put a page on its bed.
#pragma once

#include "plotd/drivers/driver.hpp"
#include "plotd/drivers/gcode/own_lines.hpp"
#include "plotd/drivers/kit/motion/placement.hpp"

namespace plotd::gcode {

enum class Firmware { grbl, fluidnc, grblhal, marlin };
enum class PenLift { z, servo, custom };

// In machine coordinates, and in mm.
struct AxisRange {
    double low;
    double high;
};

inline constexpr double no_travel_limit = 1e7;  // mm

struct Settings {
    Firmware firmware = Firmware::grbl;

    PenLift lift = PenLift::z;
    double up = 0;  // Z in mm, or the servo's S
    double down = 0;
    std::optional<Contact> contact;
    bool has_default_heights = false;   // neither `up` nor `down` was given
    std::optional<double> servo_scale;  // the S that stands for Grbl's $30 in those two
    std::vector<std::string> up_commands;
    std::vector<std::string> down_commands;
    int servo = 0;     // Marlin's index
    double dwell = 0;  // seconds, after the pen goes up or down

    double feed = 0;  // all in mm/min
    double travel_feed = 0;
    double z_feed = 0;
    bool pause_for_pens = true;
    std::array<std::vector<std::string>, 3> own_lines;  // for each Controller::Moment

    std::optional<Size> bed;  // unset where it is as large as the page
    BedPoint origin;          // as fractions of the bed's width and height
    BedPoint axes{1, 1};      // -1 where the machine counts leftwards or towards its operator
    bool may_turn = true;
    Desk desk;
    std::string origin_name;
    AxisPoint shift;  // of the operator's origin from the bed's own

    // Learned from Grbl: where the bed's own origin is in its count, and what that count depends
    // on.
    MachinePoint homed_origin;
    Options anchors;
    std::optional<AxisRange> z_range;  // of a pen on Z, from the work zero
    double servo_factor = 1;           // by which `up` and `down` have been scaled
    bool reports_switches = false;     // with `endstops` taken into account
    bool frees_motors = false;         // whenever it stands, with `hold-motors` taken into account
    bool has_sprung_lift = false;      // the pen rises to Z0 when its motor is free

    // What the firmware counts at the height that `up` and `down` call Z0.
    double z_shift = 0;

    // What the operator has said in place of what the machine reports. The ranges are of X, Y and
    // Z.
    std::optional<bool> endstops;
    std::optional<bool> holds_motors;
    std::array<std::optional<AxisRange>, 3> ranges;
    std::optional<std::size_t> given_planner;

    // For estimates. They are replaced by what the machine reports.
    Vector3 top_rate;               // mm/min
    Vector3 acceleration;           // mm/s²
    double path_acceleration = 0;   // Marlin's, in any direction
    double junction_deviation = 0;  // mm
    std::size_t planner_blocks = 0;

    std::optional<LinkSettings> link;
    double boot_wait = 0;  // seconds after the port is opened
    bool homes_z = false;  // Marlin's: G28 includes Z

    static Settings read(DeviceSetup& setup);

    bool is_marlin() const { return firmware == Firmware::marlin; }
    bool may_pen_spring_up() const { return has_sprung_lift && frees_motors; }
    Size default_page() const { return bed.value_or(Size{210, 297}); }
    MotionModel motion(Size page) const;
    std::optional<ServoHops> servo_hops() const;  // as they are written, before Grbl rounds them
    double servo_hover() const;                   // the S of a short hop
    static double coarse_unit() { return 0; }
    static constexpr bool is_axidraw = false;
    static Carousel carousel() { return {}; }
    std::optional<PenHeights> heights() const;
    bool has_own_lines(Controller::Moment moment) const;

    // With the pen's number in place of {pen}.
    std::vector<std::string> lines_for(Controller::Moment moment, std::uint32_t pen) const;

    // Why a change of pen may shift the drawing, and the remedy. Nothing if the motors hold, or if
    // the owner has chosen that they do not.
    std::optional<std::string> pen_change_risk() const;

    // Throws Error if the bed is known, and the owner's lines would leave it.
    void check_own_moves() const;
};

MachinePoint micrometres_of(Vector3 millimetres);

// A page on the bed. Its units are micrometres.
class Sheet {
public:
    // `origin_count` is where the origin lies in the firmware's own count.
    Sheet(const Settings& settings, Size page, MachinePoint origin_count = {});

    PagePoint home() const { return placement_.to_page(origin_); }
    PagePoint to_page(MachinePoint point) const;

    Rect bed() const { return placement_.bed_on_page(bed_, shift_); }
    Rect reach() const { return bed().intersection(placement_.bed_on_page(bed_, {})); }
    const Placement& placement() const { return placement_; }
    AxisPoint to_axes(PagePoint point) const;
    MachinePoint to_units(PagePoint point) const;
    OwnFrame own_frame(std::optional<PagePoint> carriage) const;

private:
    Size bed_;
    BedPoint origin_;
    BedPoint axes_;
    BedPoint shift_;
    MachinePoint origin_count_;
    Placement placement_;
};

}  // namespace plotd::gcode
