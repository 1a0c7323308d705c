// What the three kinds of device have in common: a page, and the part of it that they can reach.
#pragma once

#include "plotd/drivers/kit/motion/desk.hpp"
#include "plotd/drivers/kit/motion/motion.hpp"
#include "plotd/drivers/kit/output/output.hpp"

namespace plotd {

// A back end derives from FileDevice, DisplayDevice or MachineDevice. Making a device checks its
// options and opens nothing. Its calls come from many threads at once.
class Device {
public:
    virtual ~Device() = default;

    // For a job that names no page.
    virtual Size default_page() const { return {210, 297}; }

    // The part of the page's plane that can be drawn on; nothing if all of it can.
    virtual std::optional<Rect> reach(Size /*page*/) const { return std::nullopt; }

    // The same, within the page.
    Rect reach_on(Size page) const {
        return Rect::of(page).intersection(reach(page).value_or(Rect::of(page)));
    }

    // Throws Error for a page that it cannot take at all.
    virtual void check(Size /*page*/) const {}

    // It is a scope, or records for one, so a job may have a viewport on its screen.
    virtual bool has_screen() const { return false; }

    virtual InkSupport ink_support(Size /*page*/) const { return InkSupport::of<Output>(); }
    bool has_pixels() const { return ink_support(default_page()).takes_seeds; }

    // How it moves and how it takes a page, if it is a pen plotter or writes files for one.
    virtual std::optional<MotionModel> motion(Size /*page*/) const { return std::nullopt; }
    virtual std::optional<PlotterTraits> plotter(Size /*page*/) const { return std::nullopt; }
};

}  // namespace plotd
