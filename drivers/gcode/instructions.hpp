// Writes G-code, in Grbl's dialect or Marlin's.
#pragma once

#include <string>
#include <vector>

#include "plotd/drivers/gcode/destination.hpp"
#include "plotd/drivers/gcode/settings.hpp"

namespace plotd::gcode {

// Appends whole lines to a string that the caller may empty at any time.
class Instructions {
public:
    Instructions(const Settings& settings, std::string& out)
        : settings_(settings), out_(out), drawing_feed_(settings.feed), down_(settings.down) {}

    // For a file.
    void start_job(const Sheet& sheet);
    void select_pen(const Pen& pen);
    void end_job();

    // Sets the modes, and lifts the pen.
    void start_over();

    // Takes on its speed and its height.
    void use_pen(const Pen& pen);

    // Unless they are for the end, the modes are then set again.
    void put_own_lines(Controller::Moment moment, const std::vector<std::string>& lines);

    // From now on each move along Z is cut into so many.
    void cut_z_moves(int pieces) { z_pieces_ = pieces; }

    // For PenTracker.
    void lift();
    void travel(MachinePoint point);
    void lower();
    void line(MachinePoint point);

    const Destination& destination() const { return destination_; }
    std::vector<std::string> warnings() const;

private:
    void put(std::string_view line);
    void put_dwell(double seconds);
    void put_move(std::string_view code, MachinePoint point);
    void end_move(std::optional<double> feed);
    void move_z(std::string_view code, double from, double to, std::optional<double> feed);
    void set_pen(double value, const std::vector<std::string>& commands);

    const Settings& settings_;
    std::string& out_;
    double drawing_feed_;
    double down_;
    std::optional<MachinePoint> park_;
    Stops stops_;
    std::optional<double> modal_feed_;
    Destination destination_;
    int z_pieces_ = 1;
    std::uint32_t pen_ = 0;
    std::size_t pen_changes_ = 0;
};

}  // namespace plotd::gcode
