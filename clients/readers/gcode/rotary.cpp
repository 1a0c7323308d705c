// Tells an A, B or C axis that turns the work from one that lifts a pen or steers a knife.
#include <set>

#include "plotd/clients/readers/gcode/pen_rule.hpp"

namespace plotd::gcode_reader {
namespace {

float angle_of(const ToolMove& move) {
    return std::isnan(move.levels[Signal::axis]) ? 0 : move.levels[Signal::axis];
}

// A tangential knife points along each line that it cuts, whichever way its axis counts.
class KnifeProbe {
public:
    void add_line(double heading, double angle) {
        if (lines_++ == 0) {
            first_heading_ = heading;
            first_angle_ = angle;
        }
        const auto is_parallel = [](double degrees) {
            return std::abs(std::remainder(degrees, 180)) < 3;
        };
        const double turn = heading - first_heading_;
        has_corner_ |= !is_parallel(turn);
        if (is_parallel(angle - first_angle_ - turn)) {
            ++followers_[0];
        }
        if (is_parallel(angle - first_angle_ + turn)) {
            ++followers_[1];
        }
    }

    bool is_knife() const { return has_corner_ && std::ranges::max(followers_) >= 0.9 * lines_; }

private:
    double lines_ = 0;
    double first_heading_ = 0;
    double first_angle_ = 0;
    std::array<double, 2> followers_{};
    bool has_corner_ = false;
};

}  // namespace

bool axis_may_lift_pen(const Program& program) {
    constexpr std::size_t most_places = 3;  // down, up and parked
    std::set<float> places;
    Rect fed = Rect::none();
    bool turns_on_the_way = false;
    float before = 0;
    for (const ToolMove& move : program.moves) {
        if (!std::isnan(move.levels[Signal::axis]) && places.size() <= most_places) {
            places.insert(angle_of(move));
        }
        if (move.goes && !move.is_rapid()) {
            turns_on_the_way |= angle_of(move) != before;
            fed.include(move.to);
        }
        before = angle_of(move);
    }
    return !places.empty() && places.size() <= most_places &&
           *places.rbegin() - *places.begin() < 360 &&
           (!turns_on_the_way || (places.size() == 2 && fed.has_area()));
}

bool rotates_workpiece(const Program& program, const PenRule& rule) {
    // A level that is set stays set.
    if (rule.signal == Signal::axis || program.moves.empty() ||
        std::isnan(program.moves.back().levels[Signal::axis])) {
        return false;
    }
    const bool draws_rapids = rule.draws_rapids(program);
    KnifeProbe knife;
    std::optional<float> first;
    bool turns = false;
    ToolMove before;
    for (const ToolMove& move : program.moves) {
        const bool is_turning = angle_of(move) != angle_of(before);
        const bool draws = move.goes ? draws_rapids || !move.is_rapid()
                                     : is_turning && !move.is_rapid() && rule.makes_dots();
        if (draws && rule.is_down(move)) {
            first = first.value_or(angle_of(move));
            turns |= is_turning || angle_of(move) != first;
            if (move.goes && move.sweep == 0) {
                knife.add_line(degrees_from(before.to, move.to), angle_of(move));
            }
        }
        before = move;
    }
    return turns && !knife.is_knife();
}

}  // namespace plotd::gcode_reader
