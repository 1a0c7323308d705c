// The geometry that a pen plotter shares with a device that writes files for it.
#pragma once

#include "plotd/drivers/kit/motion/motion.hpp"
#include "plotd/drivers/kit/motion/placement.hpp"

namespace plotd {

// `Kind` is FileDevice or MachineDevice. `Sheet` lays a page on the bed that `Settings` describes.
template <class Kind, class Settings, class Sheet>
class PenPlotter : public Kind {
public:
    template <class... KindArguments>
    explicit PenPlotter(Settings settings, KindArguments... arguments)
        : Kind(std::move(arguments)...), settings_(std::move(settings)) {}

    Size default_page() const final { return settings_.default_page(); }
    std::optional<Rect> reach(Size page) const final { return Sheet(settings_, page).reach(); }
    std::optional<MotionModel> motion(Size page) const final { return settings_.motion(page); }

protected:
    Settings settings_;
};

// For a machine's placement(). `Sheet` has to_axes() and bed().
template <class Sheet>
PagePlacement placement_of(const Sheet& sheet, Size page, Options anchors, Options settings) {
    const AxisPoint corner = sheet.to_axes({0, 0});
    const AxisPoint right = sheet.to_axes({1, 0});
    const AxisPoint down = sheet.to_axes({0, 1});
    return {Matrix::affine(std::round(right.x - corner.x), std::round(right.y - corner.y),
                           std::round(down.x - corner.x), std::round(down.y - corner.y), corner.x,
                           corner.y),
            sheet.bed(), Rect::of(page).intersection(sheet.reach()), std::move(anchors),
            std::move(settings)};
}

}  // namespace plotd
