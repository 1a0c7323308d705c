// What a layer's name asks for, in the notation of AxiDraw's own software.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace plotd::svg {

// Such as "3 red", "% notes" or "!2+H35+S20+D500 ink".
struct LayerName {
    bool is_never_plotted = false;
    bool pauses = false;
    std::optional<std::uint32_t> pen;  // unset if there is no number, or no pen can have it
    std::optional<double> height;      // per cent
    std::optional<double> speed;       // per cent
    double wait = 0;                   // seconds
    bool has_bad_pen = false;
    bool has_bad_value = false;

    static LayerName read(std::string_view label);
};

}  // namespace plotd::svg
