// The options of `open`, which belong to a job whatever its devices.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "plotd/protocol/geometry.hpp"
#include "plotd/protocol/options.hpp"

namespace plotd {

struct JobOptions {
    std::string name;
    std::optional<Size> page;
    std::optional<Rect> crop;
    double tolerance = 0.02;  // mm on the page, between a curve and its pieces
    std::string clipper = "simd";
    std::optional<double> speed;  // mm/s, for the pens that name none

    bool fit = false;
    double margin = 0;   // mm, around a drawing that is fitted
    bool whole = false;  // no machine starts on it before `end`
    bool hold = false;   // nor before it is resumed
    bool dry_run = false;
    bool drops_frames = false;  // rather than wait for a display
    bool journal = false;       // even on devices that need none

    // Nothing can be drawn until the whole drawing is known.
    bool gathers() const { return fit; }

    // Throws OptionError for a bad value or an unknown key.
    static JobOptions parse(const Options& options);

    // Tells a job's options from a driver's.
    static bool has_key(std::string_view key);
};

// Throws unless `text` is UTF-8 and short enough for a name or a label.
std::string parse_label(std::string_view text);

}  // namespace plotd
