// Writes G-code, in Grbl's dialect or Marlin's.
#pragma once

#include <string>
#include <vector>

#include "plotd/drivers/gcode/destination.hpp"
#include "plotd/drivers/gcode/settings.hpp"
#include "plotd/drivers/kit/motion/z_hop.hpp"

namespace plotd::gcode {

// Appends whole lines to a string that the caller may empty at any time.
class Instructions {
public:
    Instructions(const Settings& settings, std::string& out);

    // For a file.
    void start_job(const Sheet& sheet);
    void select_pen(const Pen& pen);
    void end_job();

    // Sets the modes, and lifts the pen.
    void start_over();

    // Takes on its speed and its height.
    void use_pen(const Pen& pen);

    // The lines may change the modes, so start_over() follows them, except at the end of a job.
    void put_own_lines(Controller::Moment moment, const std::vector<std::string>& lines);

    // From now on a whole swing along Z is written as this many moves.
    void cut_z_moves(int pieces) { z_pieces_ = pieces; }

    // Takes a lifted pen on to Z0, where a sprung lift rests.
    void rest_pen();

    // For PenTracker.
    void lift();
    bool lift_quickly(MachinePoint from, MachinePoint to);
    void travel(MachinePoint point);
    void lower();
    void line(MachinePoint point);

    const Destination& destination() const { return destination_; }
    std::vector<std::string> warnings() const;

private:
    // A quick lift that is under way.
    struct Hop {
        MachinePoint from;
        MachinePoint to;
        double height;           // of the pen just now, as Z or as S
        double landing_seconds;  // to dwell once the pen is lowered
        std::optional<ZHop> shape;
        double travelled = 0;  // mm
    };

    double z_of(double height) const;
    void travel_in_hop(MachinePoint point, double along);
    void end_travel();
    void put(std::string_view line);
    void put_dwell(double seconds);
    void put_move(std::string_view code, MachinePoint point);
    void end_move(std::optional<double> feed);
    void raise_z(double from, double to);
    void move_z(std::string_view code, double from, double to, std::optional<double> feed);
    void set_pen(double value, const std::vector<std::string>& commands, double dwell);

    const Settings& settings_;
    MotionModel motion_;
    std::string& out_;
    double drawing_feed_;
    double down_;
    bool has_own_height_ = false;
    std::optional<Hop> hop_;
    std::optional<MachinePoint> park_;
    Stops stops_;
    std::optional<double> modal_feed_;
    Destination destination_;
    int z_pieces_ = 1;
    std::uint32_t pen_ = 0;
    std::size_t pen_changes_ = 0;
};

}  // namespace plotd::gcode
