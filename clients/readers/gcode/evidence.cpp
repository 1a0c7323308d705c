// Works out from a whole G-code file how its pen is lowered.
#include <cmath>
#include <numbers>
#include <set>
#include <utility>

#include "plotd/clients/readers/gcode/pen_rule.hpp"

namespace plotd::gcode_reader {
namespace {

// What each piece of evidence counts for, at the most.
constexpr double for_comments = 6;
constexpr double for_rapids = 4;   // G0 is up and G1 is down
constexpr double for_parting = 3;  // there is both ink and travel
constexpr double for_strokes = 3;  // a parking height or a beep gives few
constexpr double for_starting_up = 2;
constexpr double for_ending_up = 1.5;
constexpr double against_no_ink = 5;
constexpr double close_call = 1.5;

// A signal with more levels is a relief or a picture in greys, and has no levels for up and down.
constexpr std::size_t most_levels = 12;

// What a file would draw under one rule.
struct Reading {
    PenRule rule;
    std::array<std::array<double, 2>, 2> moves{};  // by whether rapid, and whether down
    std::array<double, 2> ink{};                   // by whether rapid
    double strokes = 0;
    double dots = 0;
    bool has_travel = false;
    bool starts_up = false;
    bool ends_up = false;
    double score = 0;

    double drawn() const { return ink[0] > 0 ? ink[0] : ink[1]; }
};

std::vector<PenRule> rules_of(Signal signal, const Program& program) {
    std::set<float> levels;
    float lowest_rapid = PenRule::unbounded;
    float low = PenRule::unbounded;
    float high = -PenRule::unbounded;
    for (const ToolMove& move : program.moves) {
        if (const float level = move.levels[signal]; !std::isnan(level)) {
            low = std::min(low, level);
            high = std::max(high, level);
            lowest_rapid =
                move.goes && move.is_rapid() ? std::min(lowest_rapid, level) : lowest_rapid;
            if (levels.size() <= most_levels) {
                levels.insert(level);
            }
        }
    }
    std::vector<PenRule> rules;
    if (signal == Signal::axis && (levels.empty() || !axis_may_lift_pen(program))) {
        return rules;
    }
    if (signal != Signal::z && low <= 0 && high > 0) {
        rules.push_back({signal});
    }
    if (signal == Signal::z && low <= 0 && high > 0) {
        rules.push_back({signal, -PenRule::unbounded, 0});
    }
    if (signal == Signal::z && levels.size() > most_levels) {
        rules.push_back({signal, -PenRule::unbounded, (low + high) / 2});
        rules.push_back({signal, -PenRule::unbounded, std::min(high, lowest_rapid) - 0.001F});
    }
    if (levels.size() < 2 || levels.size() > most_levels || signal == Signal::extrusion) {
        return rules;
    }
    for (const float level : levels) {
        if (signal != Signal::z) {
            rules.push_back({signal, level, level});
        }
        if (level != high) {
            rules.push_back({signal, PenRule::floor_for(signal, level), level});
        }
        if (level != low) {
            rules.push_back({signal, level});
        }
    }
    return rules;
}

// Along the arc, since a whole circle ends where it starts.
double length_of(const ToolMove& move, PagePoint from) {
    return move.sweep == 0
               ? distance(from, move.to)
               : distance(from, move.centre) * std::abs(move.sweep) * std::numbers::pi / 180;
}

// The last move often parks in a way of its own, so it says nothing of G0 and G1.
Reading read_by(const PenRule& rule, const Program& program, const ToolMove* last) {
    Reading reading{rule};
    PagePoint at;
    bool was_down = false;
    bool has_gone = false;
    bool has_drawn = false;  // since the pen went down
    bool has_moved = true;   // since the last stroke or dot
    for (const ToolMove& move : program.moves) {
        const bool is_down = rule.is_down(move);
        if (was_down && !is_down && move.is_placed &&
            (has_drawn || (has_moved && rule.makes_dots()))) {
            if (!has_drawn) {
                ++reading.dots;
            }
            reading.strokes += move.goes && rule.makes_dots() ? 0.1 : 1;
            has_moved = false;
        }
        has_drawn = is_down && (has_drawn || move.goes);
        was_down = is_down;
        if (move.goes) {
            const std::size_t rapid = move.is_rapid() ? 1 : 0;
            reading.starts_up |= !std::exchange(has_gone, true) && !is_down;
            reading.has_travel |= !is_down;
            has_moved |= !is_down;
            if (&move != last) {
                ++reading.moves.at(rapid).at(is_down ? 1 : 0);
            }
            reading.ink.at(rapid) += is_down ? length_of(move, at) + 1e-6 : 0;
            at = move.to;
        }
    }
    // An inverted rule always ends with a dot. So a last dot counts only for a rule that lowers Z.
    const bool ends_on_dot = was_down && !has_drawn && has_moved && has_gone &&
                             rule.signal == Signal::z && rule.high != PenRule::unbounded;
    if (ends_on_dot) {
        ++reading.dots;
    }
    if (has_drawn || ends_on_dot) {
        ++reading.strokes;
    }
    reading.ends_up = !was_down;
    return reading;
}

// The score that a rule starts with, by how usual it is for a machine to be built that way.
double prior_score(const PenRule& rule) {
    if (rule.signal == Signal::z) {
        return rule.high == PenRule::unbounded ? 0 : 2;
    }
    if (rule.signal == Signal::extrusion) {
        return 3.5;
    }
    // The rule g1 scores well on any file, so it starts with a penalty.
    if (rule.signal == Signal::feed) {
        return -1.75;
    }
    const bool is_switch = rule.signal != Signal::servo && rule.signal != Signal::tone &&
                           rule.signal != Signal::axis && rule.signal != Signal::reverse;
    return is_switch && rule.low == PenRule::least_on && rule.high == PenRule::unbounded ? 1 : 0;
}

// From -1 to 1.
double agreement_with_remarks(const PenRule& rule, const Program& program) {
    double sum = 0;
    double count = 0;
    for (const Remark& remark : program.remarks) {
        if (remark.signal == rule.signal) {
            sum += rule.holds(remark.level) == remark.is_down ? 1 : -1;
            ++count;
        }
    }
    return count > 0 ? sum / count : 0;
}

double score_of(const Reading& reading, const Program& program, double most_strokes,
                bool has_feeds) {
    const auto& [feeds, rapids] = reading.moves;
    const double feed_count = feeds[0] + feeds[1];
    const double rapid_count = rapids[0] + rapids[1];
    double score =
        prior_score(reading.rule) + for_comments * agreement_with_remarks(reading.rule, program);
    if (feed_count > 0 && rapid_count > 0) {
        score += for_rapids * (feeds[1] / feed_count + rapids[0] / rapid_count - 1);
    }
    score += reading.has_travel && (reading.drawn() > 0 || reading.dots > 0) ? for_parting : 0;
    score += for_strokes * reading.strokes / most_strokes;
    score += (reading.starts_up ? for_starting_up : 0) + (reading.ends_up ? for_ending_up : 0);
    const bool draws = reading.drawn() > 0 || reading.dots >= (has_feeds ? 2 : 1);
    return draws ? score : score - against_no_ink;
}

// Two rules may draw the same length in different places, so they are compared move by move.
bool draws_differently(const Reading& best, const Reading& other, const Program& program) {
    const auto inks = [](const Reading& reading, const ToolMove& move) {
        return reading.rule.is_down(move) && (!move.is_rapid() || reading.ink[0] == 0);
    };
    PagePoint at;
    double disputed = 0;
    for (const ToolMove& move : program.moves) {
        if (move.goes && inks(best, move) != inks(other, move)) {
            disputed += length_of(move, at);
        }
        at = move.to;
    }
    return disputed > 0.001 * best.drawn() || other.dots != best.dots;
}

// True if the rule leaves out G1 moves at a level that no G0 uses, as those may be a second pen's
// ink. Ramps, and laser moves with no power, do not count.
bool may_miss_strokes(const PenRule& rule, const Program& program) {
    std::set<float> of_travel;
    std::set<float> of_feeds;
    float before = 0;
    for (const ToolMove& move : program.moves) {
        const float level = move.levels[rule.signal];
        if (move.goes && level == before && !rule.is_down(move) &&
            (level != 0 || rule.signal != Signal::spindle)) {
            (move.is_rapid() ? of_travel : of_feeds).insert(level);
        }
        before = level;
    }
    return !std::ranges::includes(of_travel, of_feeds);
}

}  // namespace

Verdict weigh_pen_rules(const Program& program, const Budget& budget) {
    const ToolMove* last = nullptr;
    bool has_feeds = false;
    for (const ToolMove& move : program.moves) {
        last = move.goes ? &move : last;
        has_feeds |= move.goes && !move.is_rapid();
    }
    std::vector<Reading> readings;
    for (const Signal signal :
         {Signal::z, Signal::spindle, Signal::servo, Signal::tone, Signal::fan, Signal::coolant,
          Signal::pin, Signal::axis, Signal::reverse, Signal::macro, Signal::extrusion}) {
        for (const PenRule& rule : rules_of(signal, program)) {
            budget.spend(4 * std::uint64_t{program.moves.size() + program.remarks.size()});
            readings.push_back(read_by(rule, program, last));
        }
    }
    readings.push_back(read_by(PenRule{}, program, last));
    const double most_strokes =
        std::max(1.0, std::ranges::max(readings, {}, &Reading::strokes).strokes);
    for (Reading& reading : readings) {
        reading.score = score_of(reading, program, most_strokes, has_feeds);
    }
    std::ranges::stable_sort(readings, std::greater(), &Reading::score);
    const Reading& best = readings.front();

    const double idle_feeds = best.moves[0][0];
    if (idle_feeds > 0 && best.moves[1][0] > 2 * idle_feeds && best.rule.makes_dots() &&
        may_miss_strokes(best.rule, program)) {
        return {best.rule, PenRule{}};
    }
    const auto rival = std::ranges::find_if(readings, [&](const Reading& other) {
        return &other != &best && other.score >= best.score - close_call &&
               draws_differently(best, other, program);
    });
    return {best.rule, rival != readings.end() ? std::optional(rival->rule) : std::nullopt};
}

}  // namespace plotd::gcode_reader
