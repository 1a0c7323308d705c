#include "plotd/clients/readers/gcode/reader.hpp"

#include <numbers>
#include <set>

#include "plotd/clients/readers/gcode/program.hpp"
#include "plotd/clients/readers/kit/encoding.hpp"
#include "plotd/clients/readers/kit/sketch.hpp"

namespace plotd {
namespace {

using gcode_reader::ToolMove;

// Files do not say how their pen is lowered, so that is worked out from what changes in them.
class PenRule {
public:
    PenRule(const std::vector<ToolMove>& moves, std::optional<double> z_down) : z_down_(z_down) {
        std::set<double> heights;
        std::set<double> powers;
        PagePoint at;
        for (const ToolMove& move : moves) {
            if (move.z) {
                heights.insert(*move.z);
            }
            if (move.power) {
                powers.insert(*move.power);
                first_power_ = first_power_.value_or(*move.power);
            }
            rapids_draw_ &= move.is_rapid || (move.to == at && move.sweep == 0);
            at = move.to;
        }
        if (!z_down_ && heights.size() > 1) {
            const double low = *heights.begin();
            const double high = *heights.rbegin();
            z_down_ = low <= 0 && high > 0 ? 0 : (low + high) / 2;
        }
        uses_power_ = !z_down_ && powers.size() > 1;

        // A servo that never turns off starts with its pen up.
        is_servo_ =
            uses_power_ && (!powers.contains(0) ||
                            (powers.size() == 3 && *first_power_ != 0 && moves.back().power == 0));
        rapids_draw_ &= knows_pen();
    }

    bool knows_pen() const { return z_down_ || uses_power_; }
    bool draws_on(const ToolMove& move) const { return rapids_draw_ || !move.is_rapid; }

    bool is_down(const ToolMove& move) const {
        if (z_down_) {
            return move.z && *move.z <= *z_down_;
        }
        return !uses_power_ ||
               (move.power.value_or(0) != 0 && (!is_servo_ || move.power != first_power_));
    }

private:
    std::optional<double> z_down_;
    std::optional<double> first_power_;
    bool uses_power_ = false;
    bool is_servo_ = false;
    bool rapids_draw_ = true;  // in a file that has no other moves
};

void draw_bend(Sketch& sketch, PagePoint from, const ToolMove& move) {
    const PagePoint centre{move.centre.x, -move.centre.y};
    const double radius = distance(from, move.centre);
    const double start =
        -std::atan2(from.y - move.centre.y, from.x - move.centre.x) * 180 / std::numbers::pi;
    sketch.arc({{centre.x, centre.y}, radius, radius, 0, start, -move.sweep, true});
    const auto include = [&](double angle) {
        const PagePoint p{centre.x + radius * direction_at(angle).cos,
                          centre.y + radius * direction_at(angle).sin};
        sketch.include({p.x, p.y, p.x, p.y});
    };
    include(start - move.sweep);
    for (int quarter = -6; quarter <= 6; ++quarter) {
        if ((90 * quarter - start) * (90 * quarter - (start - move.sweep)) <= 0) {
            include(90 * quarter);
        }
    }
}

}  // namespace

std::unique_ptr<Drawing> read_gcode(std::string bytes, const std::string& name,
                                    const ReadOptions& options) {
    Omissions omissions;
    const std::vector<ToolMove> moves =
        gcode_reader::read_program(decode_text(std::move(bytes), name), name, omissions);
    const PenRule rule(moves, options.z_down);
    Sketch sketch;
    PagePoint at;
    std::uint32_t pen = 1;
    bool is_in_stroke = false;
    bool was_down = false;
    bool owes_dot = false;
    const auto start_stroke = [&](const ToolMove& move) {
        if (std::exchange(pen, move.pen) != move.pen) {
            sketch.pen(pen);
        }
        if (!std::exchange(is_in_stroke, true)) {
            sketch.move(at.x, -at.y);
        }
    };
    for (const ToolMove& move : moves) {
        const bool is_down = rule.is_down(move);
        const bool goes = move.to != at || move.sweep != 0;
        if (owes_dot && !is_down) {
            start_stroke(move);
            sketch.draw(at.x, -at.y);
        }
        owes_dot = is_down && !goes && rule.knows_pen() && (owes_dot || !was_down);
        was_down = is_down;
        if (goes && is_down && rule.draws_on(move)) {
            start_stroke(move);
            if (move.sweep != 0) {
                draw_bend(sketch, at, move);
            }
            sketch.draw(move.to.x, -move.to.y);
        } else if (goes || !is_down) {
            is_in_stroke = false;
        }
        at = move.to;
    }
    return sketch.take(options.page, omissions.lines(name));
}

}  // namespace plotd
