#include "plotd/daemon/machine/pen_settings.hpp"

#include <fmt/format.h>

#include "plotd/drivers/kit/motion/desk.hpp"

namespace plotd {

Pen PenSettings::applied_to(const Pen& given) const {
    Pen pen = tuned(given, is_axidraw);
    const auto is_overridden = [&](const char* value) {
        return std::ranges::count(overrides, fmt::format("{}:{}", pen.number, value)) != 0;
    };
    pen.speed = is_overridden("speed") ? std::nullopt : pen.speed;
    pen.height = is_overridden("height") ? std::nullopt : pen.height;
    return pen;
}

}  // namespace plotd
