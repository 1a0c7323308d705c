// The geometry that a pen plotter shares with a device that writes files for it.
#pragma once

#include "plotd/drivers/kit/motion/motion.hpp"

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

}  // namespace plotd
