// How a machine moves, and the planner that gives both its motion and the time that takes.
#pragma once

#include <deque>
#include <limits>

#include "plotd/drivers/kit/motion/contact.hpp"
#include "plotd/drivers/kit/motion/step_queue.hpp"

namespace plotd {

// In millimetres and seconds, along the page's axes.
struct MotionModel {
    static constexpr double unlimited = std::numeric_limits<double>::infinity();

    struct Pace {
        double speed = unlimited;
        double acceleration = unlimited;
    };

    Pace drawing;
    Pace travel;
    Vector3 axis_speed{unlimited, unlimited, unlimited};
    Vector3 axis_acceleration{unlimited, unlimited, unlimited};
    double top_speed = unlimited;                 // that a pen may ask for
    std::optional<double> governed_acceleration;  // in place of the usual, for a pen with a speed
    double junction_deviation = 0;                // 0 stops at every vertex
    std::size_t look_ahead = 1;                   // moves

    // The pen goes up and down by moves along z, or while the machine stands, or both.
    double z_travel = 0;
    Pace z_up;
    Pace z_down;
    double pen_delay = 0;
    double pen_change = 0;

    // At most one is set. Neither applies to a pen with a height of its own, because that pen
    // touches the paper at another height.
    std::optional<ServoHops> servo_hops;
    std::optional<Contact> z_hops;

    // On a slow serial line, short moves have to wait for their bytes.
    double line_time = 0;  // for one move
    std::size_t buffered_moves = 1;

    PagePoint home;
    std::optional<PagePoint> dip;  // where each pen goes first, and for each refill

    Pace pace_of(const Pen& pen) const;
};

// Where the pen is between the commands that move it.
enum class PenState { down, in_short_hop, in_long_hop, up };

// A straight move that speeds up, cruises and slows down.
struct Trapezoid {
    Vector3 from;
    Vector3 to;
    double length;
    double acceleration;
    double entry;
    double peak;
    double exit;
    Mark mark;

    double duration() const;
    double distance_at(double time) const;
};

// Chooses the highest speeds from which the machine can still stop at the end of the last move that
// has been added.
class Planner {
public:
    Planner(const MotionModel& model, Vector3 start) : model_(model), end_(start) {}

    // A move of no length is ignored.
    void add(Vector3 to, MotionModel::Pace pace, Mark mark);

    bool empty() const { return blocks_.empty(); }
    bool is_full() const { return blocks_.size() >= model_.look_ahead; }
    Vector3 end() const { return end_; }

    Trapezoid take();

    // Drops all moves except those that the machine needs in order to stop.
    void brake();

private:
    struct Block {
        Vector3 from;
        Vector3 to;
        Vector3 direction;
        double length;
        MotionModel::Pace pace;
        Mark mark;
        double corner;     // the highest squared entry speed that the corner allows
        double stoppable;  // the same, lowered so that the machine can stop in time
    };

    double corner_speed_squared(const Block& before, const Block& after) const;
    void plan_backwards(bool stop_early);

    const MotionModel& model_;
    std::deque<Block> blocks_;
    Vector3 end_;
    double speed_ = 0;  // at the start of the first block
};

}  // namespace plotd
