// An HP-GL device's options, and how they put a page on its paper.
#pragma once

#include "plotd/drivers/driver.hpp"
#include "plotd/drivers/hpgl/profile.hpp"

namespace plotd::hpgl {

struct Settings {
    Profile profile;
    std::optional<Paper> paper;   // unset to choose by the page
    std::optional<double> speed;  // mm/s
    std::optional<double> force;  // as FS takes it
    bool may_turn = true;
    Desk desk;

    std::optional<LinkSettings> link;
    bool polls = true;  // asks by ESC.B how much it may send
    bool has_replies = true;
    std::vector<Profile> own_profiles;  // the user's, where the model is to be asked for

    std::string hard_clip;  // its answer to OH, if it has given one

    static Settings read(DeviceSetup& setup);

    // The configured paper; else the model's paper that is the page, or its smallest that holds the
    // page, or its largest; else, where the model has no list of papers, the page itself.
    Paper paper_for(Size page) const;

    Size default_page() const { return paper_for({297, 210}).size; }
    MotionModel motion(Size page) const;
    double coarse_unit() const { return profile.unit; }
    static constexpr bool is_axidraw = false;
    Carousel carousel() const { return {profile.pens}; }
    static std::optional<PenHeights> heights() { return std::nullopt; }
};

// A page on a sheet in the plotter.
class Sheet {
public:
    Sheet(const Settings& settings, Size page);

    const Paper& paper() const { return paper_; }
    Rect reach() const;
    Rect bed() const { return reach(); }
    const Placement& placement() const { return placement_; }
    AxisPoint to_axes(PagePoint point) const;
    MachinePoint to_units(PagePoint point) const;
    PagePoint to_page(MachinePoint point) const;

private:
    Paper paper_;
    double unit_;
    Placement placement_;
};

}  // namespace plotd::hpgl
