#include "plotd/clients/readers/gcode/program.hpp"

#include <charconv>
#include <utility>

#include "plotd/clients/readers/gcode/flow.hpp"
#include "plotd/clients/readers/gcode/zeros.hpp"
#include "plotd/clients/readers/kit/lines.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/geometry/matrix.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd::gcode_reader {
namespace {

// True for down.
std::optional<bool> pen_state_in(std::string comment) {
    std::erase_if(comment, [](char c) { return c == ' ' || c == '_' || c == '-'; });
    const auto has_any = [&](std::initializer_list<const char*> words) {
        return std::ranges::any_of(
            words, [&](const char* word) { return comment.find(word) != comment.npos; });
    };
    const bool is_down =
        has_any({"pendown", "lowerpen", "tooldown", "laseron", "toolon", "plunge"});
    const bool is_up = has_any({"penup", "liftpen", "raisepen", "toolup", "laseroff", "tooloff"});
    return is_down != is_up ? std::optional(is_down) : std::nullopt;
}

// A negative radius asks for the longer way round.
PagePoint centre_by_radius(PagePoint from, PagePoint to, double radius, double sense) {
    const double half = distance(from, to) / 2;
    if (!(half > 1e-9) || half - std::abs(radius) > 0.05 + 0.01 * half) {
        throw Error("the arc's radius does not fit its ends");
    }
    const double rise =
        std::copysign(std::sqrt(std::max(0.0, radius * radius - half * half)), radius * sense) /
        (2 * half);
    return {(from.x + to.x) / 2 - rise * (to.y - from.y),
            (from.y + to.y) / 2 + rise * (to.x - from.x)};
}

// For a code that is not read. Its line draws if it has a place, as a spline or a drilling cycle
// does, unless the code is one for offsets, parking or probing.
bool loses_move(double code, const Block& block) {
    constexpr std::array no_drawing{10, 26, 27, 28, 29, 30, 31, 32, 34, 38, 92};
    if (code == 12 || code == 13) {
        return block['i'].has_value();  // a whole circle
    }
    if (code == 73 || (code >= 81 && code <= 89)) {
        return true;  // it drills where the tool is, if it names no place
    }
    return (block['x'] || block['y']) &&
           std::ranges::find(no_drawing, std::floor(code)) == no_drawing.end();
}

class ToolState {
public:
    explicit ToolState(Omissions& omissions) : omissions_(omissions) {}

    void run(const Block& block, std::size_t line) {
        const std::string comment = lowercase(trim(block.comment));
        if (const std::optional<bool> said =
                comment.empty() ? std::nullopt : pen_state_in(comment)) {
            remark_ = said;
        }
        if (!block.text.empty() && block.m_codes.empty() &&
            !run_macro(lowercase(trim(block.text)))) {
            omissions_.add("text that is no G-code is ignored", line);
        }
        set_outputs(block);
        choose_pen(block, comment);
        // The X and Y of such lines as M203 are settings.
        bool takes_axes = !block.has_motion_code() &&
                          std::ranges::any_of(block.m_codes, [](double code) { return code > 9; });
        for (const double code : block.g_codes) {
            takes_axes |= set_mode(code, block, line);
        }
        if (!takes_axes) {
            move(block, line);
        }
        count_breaks(block);
        arrive(at_);
        if (!block.g_codes.empty() || !block.m_codes.empty()) {
            remark_.reset();
        }
    }

    Program program;

private:
    void set_level(Signal signal, double value) {
        const auto level = static_cast<float>(std::round(value * 1e4) / 1e4);
        has_changed_ |= std::exchange(now_.levels[signal], level) != level;
        if (remark_ && (signal != Signal::z || !is_going_)) {
            program.remarks.push_back({signal, level, *remark_});
        }
    }

    // Klipper's machines lift a pen with a macro, or with SET_SERVO.
    bool run_macro(const std::string& text) {
        const std::string name = text.substr(0, text.find_first_of(" \t;"));
        const std::size_t angle = text.find("angle=");
        if (const std::optional<bool> is_down = pen_state_in(name)) {
            set_level(Signal::macro, *is_down ? 1 : 0);
            program.remarks.push_back({Signal::macro, now_.levels[Signal::macro], *is_down});
            return true;
        }
        if (name == "set_servo" && angle != text.npos) {
            int degrees = 0;
            std::from_chars(text.data() + angle + 6, text.data() + text.size(), degrees);
            set_level(Signal::servo, degrees);
            return true;
        }
        return false;
    }

    // Travel is often told from ink by nothing but its speed.
    void count_breaks(const Block& block) {
        const double rate = block['f'].value_or(feed_rate_);
        is_broken_ |= has_changed_ || remark_ || !block.m_codes.empty() || !block.text.empty() ||
                      block.has_g(4) || rate > 2 * feed_rate_ || feed_rate_ > 2 * rate;
        feed_rate_ = rate;
        if (now_.to != PagePoint{at_[0], at_[1]} || now_.sweep != 0) {
            const bool was_feeding = std::exchange(is_feeding_, !now_.is_rapid());
            if (std::exchange(is_broken_, false) && was_feeding && is_feeding_) {
                ++program.breaks;
            }
        }
    }

    void set_outputs(const Block& block) {
        const bool has_value = block['s'] && !block.has_g(4);
        const double value = block['s'].value_or(255);
        const bool starts = block.has_m(3) || block.has_m(4);
        const bool sets_speed = has_value && (starts || block.m_codes.empty());
        speed_ = sets_speed ? value : speed_;
        is_running_ = starts || (is_running_ && !block.has_m(5));
        if (starts || block.has_m(5) || (sets_speed && (is_running_ || !has_switched_))) {
            has_switched_ |= starts || block.has_m(5);
            set_level(Signal::spindle, is_running_ || !has_switched_ ? speed_ : 0);
        }
        if (sets_speed && (block['x'] || block['y'])) {
            program.remarks.push_back({Signal::spindle, static_cast<float>(value), value > 0});
        }
        if (starts) {
            now_.levels[Signal::reverse] = block.has_m(4) ? 1 : 0;
            has_changed_ = true;
        }
        set_rare_outputs(block);
        // With a duration, M300 is a beep.
        for (const auto& [code, signal] : {std::pair{280, Signal::servo},
                                           {340, Signal::servo},
                                           {300, Signal::tone},
                                           {42, Signal::pin}}) {
            if (block.has_m(code) && has_value && !(signal == Signal::tone && block['p'])) {
                set_level(signal, value);
            }
        }
        if (block.has_m(106) || block.has_m(107)) {
            set_level(Signal::fan, block.has_m(106) ? value : 0);
        }
        if (block.has_m(7) || block.has_m(8) || block.has_m(9)) {
            set_level(Signal::coolant, block.has_m(9) ? 0 : 1);
        }
        has_relative_filament_ = block.has_m(83) || (has_relative_filament_ && !block.has_m(82));
    }

    void set_rare_outputs(const Block& block) {
        if (block.has_m(62) || block.has_m(63) || block.has_m(64) || block.has_m(65)) {
            set_level(Signal::pin, block.has_m(62) || block.has_m(64) ? 1 : 0);
        }
        if ((block['a'] || block['b'] || block['c']) && block.m_codes.empty() && !block.has_g(92) &&
            !block.has_g(28) && !block.has_g(10)) {
            for (std::size_t axis = 0; axis < 3; ++axis) {
                if (const std::optional<double>& word = block["abc"[axis]]) {
                    angles_[axis] = *word + (is_relative_ ? angles_[axis] : 0);
                }
            }
            set_level(Signal::axis, angles_[0] + angles_[1] + angles_[2]);
        }
        // Makeblock's plotters set their servo with "M1 90".
        const std::string_view rest = trim(block.comment);
        int angle = 0;
        if (block.has_m(1) &&
            std::from_chars(rest.data(), rest.data() + rest.size(), angle).ec == std::errc()) {
            set_level(Signal::servo, angle);
        }
    }

    void choose_pen(const Block& block, const std::string& comment) {
        std::uint32_t pen = block['t'] && *block['t'] >= 1 && *block['t'] <= max_pen_number &&
                                    (block.m_codes.empty() || block.has_m(6))
                                ? static_cast<std::uint32_t>(*block['t'])
                                : 0;
        if (comment.starts_with("pen ")) {
            std::from_chars(comment.data() + 4, comment.data() + comment.size(), pen);
        }
        now_.pen = pen >= 1 && pen <= max_pen_number ? pen : now_.pen;
    }

    // True if the code has used up the line's axis words.
    bool set_mode(double code, const Block& block, std::size_t line) {
        constexpr std::array harmless{4.0, 40.0, 43.0, 49.0, 53.0, 61.0, 64.0, 80.0, 93.0, 94.0};
        if (code == 0 || code == 1 || code == 2 || code == 3) {
            motion_ = static_cast<int>(code);
        } else if (code == 20 || code == 21 || code == 70 || code == 71) {
            unit_ = code == 20 || code == 70 ? 25.4 : 1;
        } else if (code == 90 || code == 91) {
            is_relative_ = code == 91;
        } else if (code == 90.1 || code == 91.1) {
            has_absolute_centres_ = code == 90.1;
        } else if (code == 17 || code == 18 || code == 19) {
            plane_ = static_cast<std::size_t>(code - 17);
        } else if (zeros_.follow(code, block, at_, unit_)) {
            filament_ = code == 92 ? block['e'].value_or(filament_) : filament_;
            return code == 92 || code == 52 || code == 10;
        } else if (code == 16 || code == 51 || code == 51.1 || code == 68) {
            distortion_ = code;
            return true;
        } else if (code == 15 || code == 50 || code == 50.1 || code == 69) {
            distortion_ =
                distortion_ && std::abs(*distortion_ - code) < 1.01 ? std::nullopt : distortion_;
            return code == 50 || code == 50.1;
        } else if (code == 28) {
            home(block);
        } else if (std::ranges::find(harmless, code) == harmless.end()) {
            const bool takes_axes = code < 54 || code > 59;
            if (takes_axes && loses_move(code, block)) {
                omissions_.add_loss(fmt::format("moves with G{} are left out", code), line);
            } else {
                omissions_.add(fmt::format("G{} is left out", code), line);
            }
            return takes_axes;
        }
        return code == 28 || code == 4;
    }

    void home(const Block& block) {
        const bool homes_x = block['x'] || block.names_x;
        const bool homes_y = block['y'] || block.names_y;
        const bool homes_all = !homes_x && !homes_y && !block['z'] && !block.names_z;
        at_ = {homes_all || homes_x ? 0 : at_[0], homes_all || homes_y ? 0 : at_[1], at_[2]};
        now_.levels[Signal::feed] = now_.levels[Signal::extrusion] = 0;
    }

    void move(const Block& block, std::size_t line) {
        const Axes from = at_;
        // G53 counts from the machine's zero, for this line only, whatever G91 and G92 have said.
        const bool is_from_machine_zero = block.has_g(53);
        const Axes zero = is_from_machine_zero ? Axes{} : (is_relative_ ? from : zeros_.origin());
        for (std::size_t axis = 0; axis < 3; ++axis) {
            if (const std::optional<double>& word = block["xyz"[axis]]) {
                at_[axis] = *word * unit_ + zero[axis];
            }
        }
        now_.is_placed |= block['x'] || block['y'];
        now_.levels[Signal::feed] = motion_ == 0 ? 0 : 1;
        const double filament =
            block['e'] ? *block['e'] + (has_relative_filament_ || is_relative_ ? filament_ : 0)
                       : filament_;
        const bool is_arc = motion_ >= 2 && (from[0] != at_[0] || from[1] != at_[1] || block['i'] ||
                                             block['j'] || (plane_ != 0 && block['k']));
        is_going_ = is_arc || from[0] != at_[0] || from[1] != at_[1];
        if (const bool rises = filament > std::exchange(filament_, filament); is_going_) {
            now_.levels[Signal::extrusion] = rises ? 1 : 0;
            // To a printer, G0 and G1 are the same.
            now_.levels[Signal::feed] = motion_ != 0 || rises ? 1 : 0;
            if (!now_.is_rapid()) {
                check_place(line);
            }
        }
        if (is_arc) {
            bend(from, block);
        }
        if (block['z']) {
            // CAM programs retract with "G53 G0 Z0", which is the top of the machine and not the
            // paper. Such a height is unknown among the file's other heights, so no rule holds.
            has_work_heights_ |= !is_from_machine_zero;
            const bool retracts = is_from_machine_zero && motion_ == 0 && has_work_heights_;
            set_level(Signal::z, retracts ? std::numeric_limits<double>::quiet_NaN() : at_[2]);
        }
    }

    void check_place(std::size_t line) {
        if (!zeros_.use()) {
            omissions_.add_loss(
                "only the machine knows where a second work system lies, so its moves are drawn "
                "over the first one's",
                line);
        }
        if (distortion_) {
            omissions_.add_loss(
                fmt::format("G{} is left out, so moves are drawn in the wrong place", *distortion_),
                line);
        }
    }

    // An arc that stands upright is cut into short moves, as it shows from above.
    void bend(const Axes& start, const Block& block) {
        constexpr std::array<std::array<std::size_t, 2>, 3> planes{{{0, 1}, {2, 0}, {1, 2}}};
        const std::size_t u = planes.at(plane_)[0];
        const std::size_t v = planes.at(plane_)[1];
        const PagePoint from{start[u], start[v]};
        const PagePoint to{at_[u], at_[v]};
        const double sense = motion_ == 3 ? 1 : -1;
        PagePoint centre =
            has_absolute_centres_ ? PagePoint{zeros_.origin()[u], zeros_.origin()[v]} : from;
        if (block["ijk"[u]] || block["ijk"[v]]) {
            centre = {centre.x + block["ijk"[u]].value_or(0) * unit_,
                      centre.y + block["ijk"[v]].value_or(0) * unit_};
        } else if (block['r']) {
            centre = centre_by_radius(from, to, *block['r'] * unit_, sense);
        } else {
            throw Error("an arc needs I and J, or R");
        }
        const double radius = distance(centre, from);
        if (std::abs(radius - distance(centre, to)) > 0.5 + 0.001 * radius) {
            throw Error("the arc's ends are not equally far from its centre");
        }
        const double first = degrees_from(centre, from);
        const double onwards = std::fmod(sense * (degrees_from(centre, to) - first) + 720, 360);
        const double sweep = sense * (distance(from, to) < 1e-9 ? 360 : onwards);
        if (plane_ == 0) {
            now_.centre = centre;
            now_.sweep = sweep;
            return;
        }
        const int pieces = static_cast<int>(std::abs(sweep) / 3) + 1;
        for (int piece = 1; piece < pieces; ++piece) {
            const double share = static_cast<double>(piece) / pieces;
            const Direction direction = direction_at(first + sweep * share);
            Axes point{};
            point[u] = centre.x + radius * direction.cos;
            point[v] = centre.y + radius * direction.sin;
            point[3 - u - v] = std::lerp(start[3 - u - v], at_[3 - u - v], share);
            set_level(Signal::z, point[2]);
            arrive(point);
        }
    }

    void arrive(const Axes& point) {
        const PagePoint to{point[0], point[1]};
        now_.goes = std::exchange(now_.to, to) != to || now_.sweep != 0;
        if (std::exchange(has_changed_, false) || now_.goes) {
            program.moves.push_back(now_);
        }
        now_.sweep = 0;
    }

    Omissions& omissions_;
    ToolMove now_;
    Axes at_{};
    Axes angles_{};
    Zeros zeros_;
    std::optional<double> distortion_;  // the code for polar coordinates, scaling or rotation
    double feed_rate_ = 0;
    int motion_ = 0;
    double unit_ = 1;
    std::size_t plane_ = 0;  // from G17
    double speed_ = 1000;
    double filament_ = 0;
    std::optional<bool> remark_;  // of this line, or of a comment just above it
    bool is_relative_ = false;
    bool has_absolute_centres_ = false;
    bool has_relative_filament_ = false;
    bool has_work_heights_ = false;  // a Z has been given without G53
    bool is_running_ = false;
    bool has_switched_ = false;  // some lasers go by S alone
    bool has_changed_ = false;
    bool is_going_ = false;
    bool is_feeding_ = false;  // in the last move that went somewhere
    bool is_broken_ = false;   // since that move
};

}  // namespace

Program read_program(std::string_view text, const std::string& name, Omissions& omissions,
                     const Budget& budget) {
    const std::size_t open_line = text.ends_with('\n') || text.ends_with('\r')
                                      ? 0
                                      : for_each_line(text, name, [](auto, auto) {});
    Tally memory(budget);
    ToolState state(omissions);
    const std::vector<ToolMove>& moves = state.program.moves;
    follow_program(text, name, omissions, budget, [&](const Block& block, std::size_t line) {
        const std::size_t before = moves.size();
        state.run(block, line);
        // A vector that grows holds its items twice.
        memory.add(2 * sizeof(ToolMove) * (moves.size() - before));
        budget.check_gathered(moves.size(), "the program");
        if (line == open_line && moves.size() != before && moves.back().goes) {
            state.program.open_line = line;
        }
    });
    return std::move(state.program);
}

}  // namespace plotd::gcode_reader
