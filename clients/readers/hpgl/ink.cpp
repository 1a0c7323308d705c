#include "plotd/clients/readers/hpgl/ink.hpp"

#include "plotd/protocol/limits.hpp"

namespace plotd::hpgl_reader {
namespace {

// HP-GL/2 has a pen 0, which plotd lacks.
constexpr std::uint32_t stand_in_for_pen_0 = 256;
constexpr std::size_t most_pattern_parts = 20;
constexpr std::uint64_t steps_a_vertex = 20;

// Dashes and gaps in turn, as shares of the pattern.
std::vector<double> standard_pattern(int type) {
    const std::array<std::vector<double>, 8> patterns{{{0, 100},
                                                       {50, 50},
                                                       {70, 30},
                                                       {80, 10, 0, 10},
                                                       {70, 10, 10, 10},
                                                       {50, 10, 10, 10, 10, 10},
                                                       {70, 10, 0, 10, 0, 10},
                                                       {50, 10, 0, 10, 10, 10, 0, 10}}};
    return patterns.at(type - 1);
}

}  // namespace

bool Ink::set(const Instruction& instruction) {
    const std::string& name = instruction.name;
    const auto whole = [&](std::size_t index) {
        return static_cast<int>(std::clamp(instruction.number(index), -1e9, 1e9));
    };
    if (name == "SP") {
        pen_ = std::max(0, whole(0));
    } else if (name == "PW") {
        const double given = instruction.number(0, are_widths_relative_ ? 0.1 : 0.35);
        const double width =
            std::clamp(given * (are_widths_relative_ ? scaling_.diagonal() / units_a_mm / 100 : 1),
                       0.02, 1000.0);
        if (instruction.numbers.size() < 2) {
            widths_.clear();
        }
        (instruction.numbers.size() < 2 ? common_width_.emplace() : widths_[whole(1)]) = width;
    } else if (name == "PC" && instruction.numbers.size() >= 4) {
        std::uint32_t& rgb = colours_[whole(0)].rgb = 0;
        for (std::size_t i = 0; i < 3; ++i) {
            const double share = (instruction.number(i + 1) - colour_range_[2 * i]) /
                                 (colour_range_[2 * i + 1] - colour_range_[2 * i]);
            rgb =
                rgb << 8 | static_cast<std::uint32_t>(255.5 * std::min(1.0, std::max(0.0, share)));
        }
    } else if (name == "PC" && instruction.numbers.empty()) {
        colours_.clear();
    } else if (name == "PC") {
        colours_.erase(whole(0));
    } else if (name == "CR") {
        for (std::size_t i = 0; i < colour_range_.size(); ++i) {
            colour_range_[i] = instruction.number(i, i % 2 == 0 ? 0 : 255);
        }
    } else if (name == "WU") {
        are_widths_relative_ = whole(0) == 1;
    } else if (name == "LA") {
        set_line_shape(instruction);
    } else if (name == "LT" || name == "UL") {
        set_line_type(instruction);
    } else if (name == "FT") {
        fill_type_ = instruction;
        if (whole(0) == 3 || whole(0) == 4) {
            hatch_spacing_ = instruction.numbers.size() > 1
                                 ? std::abs(scaling_.offset({instruction.number(1), 0}).x)
                                 : hatch_spacing_;
            hatch_angle_ = instruction.number(2, hatch_angle_);
        }
    } else {
        return false;
    }
    is_pen_taken_ &= name != "SP" && name != "PW" && name != "PC" && name != "LA";
    return true;
}

void Ink::set_line_type(const Instruction& lt) {
    const auto type = static_cast<int>(std::clamp(lt.number(0), -100.0, 100.0));
    dasher_.reset();
    if (lt.name == "UL") {
        own_patterns_.erase(std::abs(type));
        if (lt.numbers.size() > 1 && lt.numbers.size() <= most_pattern_parts + 1 &&
            std::all_of(lt.numbers.begin() + 1, lt.numbers.end(),
                        [](double share) { return share >= 0; }) &&
            std::reduce(lt.numbers.begin() + 1, lt.numbers.end()) > 1e-9) {
            own_patterns_[std::abs(type)].assign(lt.numbers.begin() + 1, lt.numbers.end());
        }
    } else if (type == 99) {
        line_type_ = last_line_type_;
    } else if (lt.numbers.empty() || std::abs(type) > 8) {
        line_type_.reset();
    } else {
        line_type_ = last_line_type_ = type;
        if (lt.number(1) > 0) {
            pattern_length_ = lt.number(1);
            is_pattern_in_mm_ = lt.number(2) == 1;
        }
    }
}

// Triangular ends and joins are taken as round, and no join as a bevel.
void Ink::set_line_shape(const Instruction& la) {
    using Cap = StrokeShape::Cap;
    using Join = StrokeShape::Join;
    shape_ = la.numbers.empty() ? usual_shape : shape_;
    for (std::size_t i = 0; i + 1 < la.numbers.size(); i += 2) {
        const double value = la.numbers[i + 1];
        if (la.numbers[i] == 1) {
            shape_.cap = value < 2 ? Cap::butt : value < 3 ? Cap::square : Cap::round;
        } else if (la.numbers[i] == 2) {
            shape_.join = value < 3 ? Join::mitre : value < 5 ? Join::round : Join::bevel;
        } else if (la.numbers[i] == 3) {
            shape_.mitre_limit = std::clamp(value, 1.0, 100.0);
        }
    }
}

void Ink::set_defaults() {
    is_pen_taken_ &= std::exchange(shape_, usual_shape) == usual_shape;
    line_type_.reset();
    pattern_length_ = 4;
    is_pattern_in_mm_ = false;
    own_patterns_.clear();
    fill_type_ = {};
    hatch_spacing_ = hatch_angle_ = 0;
    set_window(std::nullopt);
}

void Ink::set_window(const std::optional<std::array<Place, 2>>& corners) {
    std::optional<Rect> window;
    if (corners) {
        window = Rect::none();
        std::ranges::for_each(*corners,
                              [&](Place corner) { window->include(scaling_.on_sheet(corner)); });
    }
    is_window_sent_ &= std::exchange(window_, window) == window;
}

// Also brings the window up to date. False if there is no pen to draw with.
bool Ink::take_pen(bool is_round) {
    constexpr double widest_plain_line = 0.35;  // mm; LA is only for wider ones
    is_pen_taken_ &=
        std::exchange(is_round_, is_round) == is_round || shown_.width <= widest_plain_line;
    const auto colour = colours_.find(pen_);
    if (pen_ == 0 && (colour == colours_.end() || colour->second == white)) {
        warn_("what is drawn with no pen, after SP0, is left out");
        has_lacked_pen_ = true;
        return false;
    }
    if (!std::exchange(is_pen_taken_, true)) {
        const auto width = widths_.find(pen_);
        const auto own = colour == colours_.end() ? std::nullopt : std::optional(colour->second);
        sketch_.pen(numbers_.number_for(
                        pen_ == 0 ? stand_in_for_pen_0 : (pen_ - 1) % max_pen_number + 1, own),
                    own);
        const std::optional<double> wide = width == widths_.end() ? common_width_ : width->second;
        const bool has_shape = wide > widest_plain_line && !is_round;
        const Appearance look{.width = wide, .shape = has_shape ? shape_ : StrokeShape{}};
        if (std::exchange(shown_, look) != look) {
            sketch_.appearance(look);
        }
        at_.reset();
    }
    if (!std::exchange(is_window_sent_, true)) {
        if (std::exchange(has_clip_, window_.has_value())) {
            sketch_.pop_clip();
        }
        if (const std::optional<Rect>& r = window_) {
            sketch_.set_window(Rect::none());
            sketch_.begin_clip();
            sketch_.polyline(std::array{r->left, r->top, r->right, r->top, r->right, r->bottom,
                                        r->left, r->bottom});
            sketch_.end_shape();
        }
        sketch_.set_window(window_);
        at_.reset();
    }
    return true;
}

void Ink::lift() {
    dasher_.reset();
    at_.reset();
}

void Ink::add(Action action, PagePoint point) {
    if (action == Action::draw) {
        sketch_.draw(point.x, point.y);
    } else if (at_ != point) {
        sketch_.move(point.x, point.y);
    }
    at_ = point;
}

void Ink::solid_line(Place from, Place to, bool is_lettering) {
    if (take_pen(is_lettering || from == to)) {
        add(Action::move, scaling_.on_sheet(from));
        add(Action::draw, scaling_.on_sheet(to));
    }
}

std::vector<double> Ink::dash_lengths(double period) const {
    const auto own = own_patterns_.find(std::abs(*line_type_));
    std::vector<double> lengths =
        own != own_patterns_.end() ? own->second : standard_pattern(std::abs(*line_type_));
    lengths.resize((lengths.size() + 1) / 2 * 2);
    const double scale = period / std::reduce(lengths.begin(), lengths.end());
    std::ranges::for_each(lengths, [&](double& length) { length *= scale; });
    return lengths;
}

void Ink::line(Place from, Place to) {
    if (!line_type_ || *line_type_ == 0 || from == to) {
        return solid_line(line_type_ ? to : from, to);
    }
    const PagePoint a = scaling_.on_sheet(from);
    const PagePoint b = scaling_.on_sheet(to);
    const double period = std::max(
        1e-6, pattern_length_ * (is_pattern_in_mm_ ? 1 : scaling_.diagonal() / units_a_mm / 100));
    if (*line_type_ < 0) {  // a whole number of patterns, from the middle of a dash
        const std::vector<double> lengths =
            dash_lengths(distance(a, b) / std::max(1.0, std::round(distance(a, b) / period)));
        dasher_.emplace(lengths).restart(lengths[0] / 2);
    } else if (!dasher_) {
        dasher_.emplace(dash_lengths(period));
    }
    if (skips_dashes_) {
        return solid_line(from, to);
    }
    budget_.spend_about(2 * steps_a_vertex * dasher_->dashes_in(distance(a, b)));
    if (take_pen()) {
        bool is_first = true;
        dasher_->line(a, b, [&](Action action, PagePoint point) {
            if (std::exchange(is_first, false) && action == Action::draw) {
                add(Action::move, a);
            }
            add(action, point);
        });
    }
}

// Charged at each use, because a few bytes can draw the polygon buffer again.
void Ink::spend_on(std::span<const Ring> rings) const {
    for (const Ring& ring : rings) {
        budget_.spend(steps_a_vertex * (ring.size() + 1));
    }
}

void Ink::edge(std::span<const Ring> rings) {
    spend_on(rings);
    for (const Ring& ring : rings) {
        lift();
        for (std::size_t i = 1; i < ring.size(); ++i) {
            if (ring[i].is_drawn) {
                line(ring[i - 1].at, ring[i].at);
            } else {
                lift();
            }
        }
    }
    lift();
}

void Ink::fill(std::span<const Ring> rings, FillRule rule) {
    if (fills_ == FillMode::none || !take_pen()) {
        return;
    }
    spend_on(rings);
    const double type = fill_type_.number(0, 1);
    BeginFill fill{.rule = rule, .hatches = fills_ == FillMode::hatch};
    if (type == 3 || type == 4) {
        const double spacing =
            (hatch_spacing_ > 0 ? hatch_spacing_ : scaling_.diagonal() / 100) / units_a_mm;
        fill.hatching = {-hatch_angle_ - 90 * scaling_.quarter_turns(),
                         std::max(spacing, min_hatch_spacing), type == 4, false, false};
        fill.hatches = fill.is_see_through = true;
    } else if (const double pattern = fill_type_.number(1);
               type == 21 && pattern >= 1 && pattern < 7) {
        // PCL's six patterns: level, upright, rising, falling, and the two grids.
        constexpr std::array angles{0.0, 90.0, 45.0, 135.0, 0.0, 45.0};
        constexpr double spacing = 16 * 25.4 / 300;
        fill.hatching = {
            -angles.at(static_cast<std::size_t>(pattern) - 1) - 90 * scaling_.quarter_turns(),
            spacing, pattern >= 5, false, false};
        fill.hatches = fill.is_see_through = true;
    } else if (type == 10) {
        fill.colour =
            Colour{0x010101 * static_cast<std::uint32_t>(
                                  2.55 * (100 - std::clamp(fill_type_.number(1, 50), 0.0, 100.0)))};
    } else if (type > 2) {
        warn_("fill patterns are drawn solid");
    }
    if (fills_ != FillMode::outline) {
        sketch_.begin_fill(fill);
    }
    for (const Ring& ring : rings) {
        at_.reset();
        for (std::size_t i = 0; i < ring.size(); ++i) {
            add(i == 0 ? Action::move : Action::draw, scaling_.on_sheet(ring[i].at));
        }
    }
    if (fills_ != FillMode::outline) {
        sketch_.end_shape();
    }
    at_.reset();
}

std::unique_ptr<Drawing> Ink::take(DrawingFacts facts) {
    lift();
    is_pen_taken_ = is_window_sent_ = has_clip_ = skips_dashes_ = has_lacked_pen_ = false;
    if (std::exchange(shown_, {}).width) {
        sketch_.appearance({});
    }
    facts.job.options["keep-origin"] = "on";
    return sketch_.take(std::move(facts));
}

}  // namespace plotd::hpgl_reader
