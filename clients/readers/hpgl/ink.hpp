// What an HP-GL plotter leaves on the sheet: its pens, line types, fills and window.
#pragma once

#include <map>

#include "plotd/clients/readers/hpgl/scaling.hpp"
#include "plotd/clients/readers/kit/dasher.hpp"
#include "plotd/clients/readers/kit/pen_numbers.hpp"
#include "plotd/clients/readers/kit/read_options.hpp"
#include "plotd/clients/readers/kit/sketch.hpp"

namespace plotd::hpgl_reader {

struct Vertex {
    Place at;
    bool is_drawn = true;  // the edge that leads here
};
using Ring = std::vector<Vertex>;

class Ink {
public:
    using Warn = std::function<void(std::string_view)>;

    Ink(const Scaling& scaling, const ReadOptions& options, Warn warn)
        : scaling_(scaling),
          fills_(options.fills().value_or(FillMode::paint)),
          budget_(options.budget),
          warn_(std::move(warn)),
          sketch_(budget_),
          numbers_(options.by_colour()) {}

    // Takes SP, PW, WU, LA, PC, CR, LT, UL and FT. False for any other instruction.
    bool set(const Instruction& instruction);
    void set_window(const std::optional<std::array<Place, 2>>& corners);
    void set_defaults();

    // The next line starts its pattern afresh.
    void lift();

    void line(Place from, Place to);
    void solid_line(Place from, Place to, bool is_lettering = false);
    void edge(std::span<const Ring> rings);
    void fill(std::span<const Ring> rings, FillRule rule);

    void skip_dashes() { skips_dashes_ = true; }  // until take()
    bool has_lacked_pen() const { return has_lacked_pen_; }
    bool is_empty() { return sketch_.is_empty(); }
    std::unique_ptr<Drawing> take(DrawingFacts facts);

private:
    void set_line_type(const Instruction& lt);
    void set_line_shape(const Instruction& la);
    bool take_pen(bool is_round = false);
    void spend_on(std::span<const Ring> rings) const;
    void add(Action action, PagePoint point);
    std::vector<double> dash_lengths(double period) const;

    const Scaling& scaling_;
    FillMode fills_;
    Budget budget_;
    Warn warn_;
    Sketch sketch_;
    PenNumbers numbers_;
    std::optional<PagePoint> at_;  // where the last stroke ended
    std::optional<Rect> window_;
    bool is_window_sent_ = true;
    bool has_clip_ = false;

    int pen_ = 1;
    bool is_pen_taken_ = false;
    bool has_lacked_pen_ = false;  // on this sheet
    std::map<int, Colour> colours_;
    std::map<int, double> widths_;
    std::optional<double> common_width_;
    static constexpr StrokeShape usual_shape{StrokeShape::Cap::butt, StrokeShape::Join::mitre, 5};
    StrokeShape shape_ = usual_shape;
    bool is_round_ = false;  // as letters and dots are, whatever LA says
    Appearance shown_;       // a width is the line's look, and says nothing of the real pen
    bool are_widths_relative_ = false;
    std::array<double, 6> colour_range_{0, 255, 0, 255, 0, 255};

    std::optional<int> line_type_;
    std::optional<int> last_line_type_;
    double pattern_length_ = 4;
    bool is_pattern_in_mm_ = false;
    std::map<int, std::vector<double>> own_patterns_;
    std::optional<Dasher> dasher_;
    bool skips_dashes_ = false;

    Instruction fill_type_;
    double hatch_spacing_ = 0;  // plotter units
    double hatch_angle_ = 0;
};

}  // namespace plotd::hpgl_reader
