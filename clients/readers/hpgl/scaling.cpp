#include "plotd/clients/readers/hpgl/scaling.hpp"

#include "plotd/protocol/base/error.hpp"

namespace plotd::hpgl_reader {

// On a 7475A a number up to 127 picks the paper instead.
void Scaling::set_plot_size(const Instruction& ps) {
    if (ps.number(0) > 127) {
        const Place given{ps.number(0), ps.number(1, size_.y)};
        size_ = {std::max(given.x, given.y), std::min(given.x, given.y)};
        has_plot_size_ = true;
        set_corners({}, false);
    } else if (!ps.numbers.empty() && ps.number(0) < 4) {
        size_ = {16158, 11040};
        set_corners({"IP", {170, 602, 15370, 10602}}, false);
    }
}

void Scaling::set_corners(const Instruction& ip, bool is_in_per_cent) {
    const Place unit = is_in_per_cent ? limits() * 0.01 : Place{1, 1};
    const Place span = p2_ - p1_;
    if (ip.numbers.size() < 2) {
        p1_ = has_plot_size_ ? Place{} : Scaling().p1_;
        p2_ = has_plot_size_ ? limits() : Scaling().p2_;
    } else {
        p1_ = {ip.number(0) * unit.x, ip.number(1) * unit.y};
        p2_ = ip.numbers.size() < 4 ? p1_ + span
                                    : Place{ip.number(2) * unit.x, ip.number(3) * unit.y};
    }
    p2_ = {p2_.x == p1_.x ? p2_.x + 1 : p2_.x, p2_.y == p1_.y ? p2_.y + 1 : p2_.y};
    update();
}

void Scaling::set_scale(const Instruction& sc) {
    scale_ = sc;
    update();
}

void Scaling::set_rotation(const Instruction& ro) {
    const double turns = ro.number(0) / 90;
    if (turns != std::floor(turns)) {
        throw Error("RO takes a multiple of 90");
    }
    quarter_turns_ = static_cast<int>(turns) & 3;
}

void Scaling::initialise() {
    scale_ = {};
    quarter_turns_ = 0;
    set_corners({}, false);
}

void Scaling::update() {
    const Instruction& sc = scale_;
    if (sc.numbers.size() < 4) {
        origin_ = {};
        factor_ = {1, 1};
        return;
    }
    const Place span = p2_ - p1_;
    const Place range{sc.number(1) - sc.number(0), sc.number(3) - sc.number(2)};
    Place factor = sc.number(4) == 2 ? Place{sc.number(1), sc.number(3)}
                                     : Place{span.x / range.x, span.y / range.y};
    const auto is_usable = [](double value) {
        return std::abs(value) > 1e-15 && std::abs(value) < 1e15;
    };
    if (!is_usable(factor.x) || !is_usable(factor.y)) {
        scale_ = {};
        throw Error("SC gives a range of no size");
    }
    Place spare;
    if (sc.number(4) == 1) {
        const double equal = std::min(std::abs(factor.x), std::abs(factor.y));
        factor = {std::copysign(equal, factor.x), std::copysign(equal, factor.y)};
        spare = {(span.x - range.x * factor.x) * sc.number(5, 50) / 100,
                 (span.y - range.y * factor.y) * sc.number(6, 50) / 100};
    }
    factor_ = factor;
    origin_ = p1_ + spare - offset({sc.number(0), sc.number(2)});
}

PagePoint Scaling::on_sheet(Place place) const {
    const std::array<Place, 4> turned{
        {place, {size_.x - place.y, place.x}, size_ - place, {place.y, size_.y - place.x}}};
    return {turned.at(quarter_turns_).x / units_a_mm, -turned.at(quarter_turns_).y / units_a_mm};
}

}  // namespace plotd::hpgl_reader
