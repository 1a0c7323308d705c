// An AxiDraw's options, and how they put a page on its bed.
#pragma once

#include "plotd/drivers/driver.hpp"
#include "plotd/drivers/ebb/lift.hpp"
#include "plotd/drivers/kit/motion/placement.hpp"

namespace plotd::ebb {

// A motor makes at most 25,000 steps a second, which is 221 mm/s on a diagonal.
inline constexpr double top_speed = 200;

struct Settings {
    LinkSettings link;
    Size bed;
    MotionModel::Pace drawing;
    MotionModel::Pace travel;
    double cornering = 0;  // the junction deviation, mm
    Lift lift;
    std::int64_t least_supply = 0;  // as the board reads it; 0 if it is not to be read
    bool may_turn = true;
    Desk desk;
    AxisPoint origin;  // the operator's

    static Settings read(DeviceSetup& setup);

    Size default_page() const { return bed; }
    MotionModel motion(Size page) const;
    static double coarse_unit() { return 0; }
    static constexpr bool is_axidraw = true;
    static Carousel carousel() { return {}; }
    std::optional<PenHeights> heights() const { return PenHeights{lift.up, lift.down, 0, 100}; }
};

// A page on the bed. Its units are the steps of the two motors, at 1/16, from the origin.
// Its axes point right and down from the top left corner.
class Sheet {
public:
    Sheet(const Settings& settings, Size page)
        : bed_(settings.bed),
          origin_(settings.origin),
          placement_(page, bed_, Placement::Corner::top_left, settings.may_turn,
                     settings.desk.paper) {}

    Rect bed() const { return placement_.bed_on_page(bed_, {origin_.x, -origin_.y}); }
    Rect reach() const { return bed().intersection(placement_.bed_on_page(bed_, {})); }
    const Placement& placement() const { return placement_; }
    AxisPoint to_axes(PagePoint point) const;
    MachinePoint to_units(PagePoint point) const;
    PagePoint to_page(MachinePoint steps) const;

private:
    Size bed_;
    AxisPoint origin_;
    Placement placement_;
};

}  // namespace plotd::ebb
