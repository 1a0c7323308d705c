// The options of the displays.
#pragma once

#include <array>

#include "plotd/protocol/geometry/matrix.hpp"
#include "plotd/protocol/option_table.hpp"

namespace plotd::scope {

OptionTable screen_options();  // those that every display has
const OptionTable& option_table();

// By more than rounding.
inline bool is_past_full_scale(double level) {
    return std::abs(level) > 1.0001;
}

// How the page becomes two voltages, in units of full scale.
class Deflection {
public:
    static Deflection read(TableReader& options);

    // The page's centre is 0, its longer side runs from −1 to 1, and up is +Y.
    Deflection for_page(Size page) const;

    std::array<double, 2> operator()(PagePoint p) const {
        const double right = (p.x - centre_.x) * scale_;
        const double up = (centre_.y - p.y) * scale_;
        const double x = (right * turn_.cos + up * turn_.sin) * gain_[0] + offset_[0];
        const double y = (up * turn_.cos - right * turn_.sin) * gain_[1] + offset_[1];
        return swaps_ ? std::array{y, x} : std::array{x, y};
    }

    // The length on the page from −1 to 1.
    double full_scale() const { return 2 / scale_; }

private:
    Direction turn_{1, 0};  // first, as gain and mirroring correct the scope's own axes
    std::array<double, 2> gain_{1, 1};
    std::array<double, 2> offset_{};
    bool swaps_ = false;
    PagePoint centre_;
    double scale_ = 1;
};

// What all displays have.
struct ScreenSettings {
    Deflection deflection;
    double refresh = 0;
    bool keeps_order = false;

    static ScreenSettings read(TableReader& options);
};

// Those of a display that is fed samples. Times are counted in samples.
struct BeamSettings : ScreenSettings {
    std::size_t rate = 0;
    std::size_t channels = 0;
    double least_refresh = 0;
    std::optional<double> duration;  // seconds
    double dwell = 0;                // where a stroke turns right back
    std::size_t dot = 0;
    std::size_t jump = 0;
    std::size_t settle = 0;
    std::ptrdiff_t z_delay = 0;
    bool z_is_negative = false;
    bool dims_by_speed = true;
    double coupling_hz = 0;

    static BeamSettings read(TableReader& options);

    bool has_z() const { return channels == 3; }
    std::size_t samples_at(double hertz) const;
};

enum class SampleFormat { f32, s16, s24 };

}  // namespace plotd::scope
