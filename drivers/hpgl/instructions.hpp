// Writes HP-GL.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "plotd/drivers/hpgl/settings.hpp"

namespace plotd::hpgl {

// Appends to a string that the caller may empty at any time. Each instruction fits the smallest
// plotter buffer, and is whole once end_instruction() has been called.
class Instructions {
public:
    Instructions(const Settings& settings, std::string& out) : settings_(settings), out_(out) {}

    void start_job(const Sheet& sheet);
    void select_pen(const Pen& pen);
    void put_pen_away();
    void end_job();

    // For PenTracker.
    void lift() { start("PU"); }
    static bool lift_quickly(MachinePoint /*from*/, MachinePoint /*to*/) { return false; }
    void travel(MachinePoint point) { add_point("PU", point); }
    void lower() { start("PD"); }
    void line(MachinePoint point) { add_point("PD", point); }

    void end_instruction();

    // Line feeds make a file readable, but waste a plotter's time and buffer.
    void omit_line_feeds() { terminator_ = ";"; }

    // Names the pens that the model lacks, and the speeds that it cannot keep.
    std::vector<std::string> warnings() const;

private:
    void start(std::string_view mnemonic);
    void put(std::string_view instruction);
    void add_point(std::string_view mnemonic, MachinePoint point);
    void set_speed(std::optional<double> speed);
    void set_force();

    const Settings& settings_;
    std::string& out_;
    std::string_view open_;  // the mnemonic of the unfinished instruction
    std::size_t open_length_ = 0;
    std::string_view terminator_ = ";\n";
    std::uint32_t stall_ = 0;
    std::optional<double> speed_;
    std::optional<double> force_;
    std::set<std::uint32_t> missing_pens_;
    bool limited_speed_ = false;
};

}  // namespace plotd::hpgl
