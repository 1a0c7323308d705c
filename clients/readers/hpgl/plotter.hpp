// Carries out HP-GL and HP-GL/2 as a plotter would.
#pragma once

#include "plotd/clients/readers/hpgl/curves.hpp"
#include "plotd/clients/readers/hpgl/ink.hpp"
#include "plotd/clients/readers/hpgl/labels.hpp"
#include "plotd/clients/readers/kit/omissions.hpp"

namespace plotd::hpgl_reader {

class Plotter {
public:
    // `name` is for messages.
    Plotter(Scanner& scanner, std::string name, ReadOptions options);

    // Hears each query's answer.
    std::function<void(const std::string&)> answer = [](const std::string& /*reply*/) {};

    // Runs until a sheet with ink on it is ejected, and then gives true, or until the input ends.
    // Throws Error, as "NAME:LINE: cause (at byte N)"; it may be run again afterwards.
    bool run();

    // What has been drawn since the last call.
    bool is_sheet_empty() { return ink_.is_empty(); }
    std::unique_ptr<Drawing> take_sheet();

    // For a sheet that is only to be counted.
    void skip_dashes() { ink_.skip_dashes(); }

private:
    void execute(const Instruction& instruction);
    void initialise(const Instruction& instruction);
    void set_up(const Instruction& instruction);
    void plot(const Instruction& instruction);
    void plot_encoded(const Instruction& instruction);  // in encoded.cpp
    void arc(const Instruction& instruction);
    void curve(const Instruction& instruction);
    void shape(const Instruction& instruction);
    void polygon(const Instruction& instruction);
    void label(const Instruction& instruction);
    void query(const Instruction& instruction);

    void go_to(Place place);
    void count_polygon_points(std::size_t more);
    void draw_pending_dot();
    void lift_pen();
    void close_ring();
    Place target(const Instruction& instruction, std::size_t index, bool is_relative) const;
    Chords chords(const Instruction& instruction, std::size_t index) const;

    Scanner& scanner_;
    std::string name_;
    ReadOptions options_;
    Omissions omissions_;
    Scaling scaling_;
    Lettering lettering_;
    Ink ink_;

    bool is_version_2_ = false;
    Place at_;
    Place margin_;  // where a label's carriage return goes
    bool is_down_ = false;
    bool has_pending_dot_ = false;  // the pen has come down, and not moved
    bool is_relative_ = false;
    bool chords_are_deviations_ = false;
    std::optional<std::array<Place, 2>> window_;
    std::string symbol_;
    std::string printed_terminator_;
    std::string buffered_label_;
    Place tick_lengths_{0.5, 0.5};
    bool is_fresh_ = true;  // for OS

    std::size_t polygon_points_ = 0;
    bool is_in_polygon_ = false;
    std::vector<Ring> rings_;
};

}  // namespace plotd::hpgl_reader
