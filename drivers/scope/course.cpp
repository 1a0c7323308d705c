#include "plotd/drivers/scope/course.hpp"

#include <cmath>
#include <numbers>

namespace plotd::scope {
namespace {

using Kind = Leg::Kind;

// A turn of more than 20° is a corner, and gets a sample of its own.
constexpr double corner_cosine = 0.94;

// Shares of full scale: the widest spacing before a sweep is lengthened, and a jump too short to
// ring.
constexpr double widest_spacing = 0.05;
constexpr double shortest_shaped_jump = 0.01;

// From this many steps on, stretching them all to fit a trace changes each by at most 1%.
constexpr double fewest_stretched_steps = 50;

// What a picture that is too much for the longest sweep gives up, in this order.
enum class Detail { full, no_dwell, no_corners };

// 1 for straight on. Where a step has no length there is no turn.
double cosine_between(PagePoint a, PagePoint b, PagePoint c, double lengths) {
    return lengths > 0 ? ((b.x - a.x) * (c.x - b.x) + (b.y - a.y) * (c.y - b.y)) / lengths : 1;
}

std::size_t steps_of(const Leg& trace, double density) {
    const double steps = trace.length * trace.weight * density;
    return static_cast<std::size_t>(steps + (steps < fewest_stretched_steps ? 1 : 0.5));
}

class CoursePlanner {
public:
    CoursePlanner(const Picture& picture, const BeamSettings& beam, double full_scale,
                  Detail detail, const Budget& budget)
        : budget_(budget), beam_(beam), full_scale_(full_scale), detail_(detail) {
        const Paths& paths = picture.paths;
        legs_.reserve(6 * paths.size());
        for (std::size_t i = 0; i < paths.size(); ++i) {
            budget_.check();
            const bool is_last = i + 1 == paths.size();
            const Polyline before = paths[(i == 0 ? paths.size() : i) - 1];
            const Polyline after = paths[is_last ? 0 : i + 1];
            // With Z there is always a dark seam, at which one frame can give way to another.
            const bool arrives = before.back() != paths[i].front() || (i == 0 && beam.has_z());
            const bool leaves = paths[i].back() != after.front() || (is_last && beam.has_z());
            if (arrives && beam.has_z()) {
                add(Kind::hold, paths[i].first(1), 0, detail == Detail::full ? beam.settle : 1);
            }
            add_stroke(paths[i], picture.intensities[i], arrives,
                       leaves && !is_loop(paths[i]) ? Polyline()
                       : leaves                     ? paths[i]
                                                    : after);
            if (leaves) {
                add_jump(paths[i].last(1), after.first(1));
            }
        }
    }

    // With one step for each trace.
    std::size_t fewest_samples() const { return samples_at(0); }
    std::size_t wanted_samples() const { return samples_at(1 / (widest_spacing * full_scale_)); }

    std::vector<Leg> share_out(std::size_t samples) {
        // The most samples a millimetre that fit. Rounding adds or takes at most one for each
        // trace.
        const auto spare = static_cast<double>(samples - fixed_);
        const auto traces = static_cast<double>(lengths_.size());
        double density = total_length_ > 0 ? std::max(0.0, spare - traces) / total_length_ : 0;
        double too_dense = total_length_ > 0 ? (spare + traces) / total_length_ : 0;
        std::size_t used = samples_at(density);
        for (int round = 0; round < 30 && used != samples; ++round) {
            const double middle = (density + too_dense) / 2;
            const std::size_t count = samples_at(middle);
            if (count <= samples) {
                density = middle;
                used = count;
            } else {
                too_dense = middle;
            }
        }

        // Traces of equal length round up together, so some samples may be left over. They go to
        // the lit holds, where the beam stops anyway.
        std::size_t left_over = samples - std::min(samples, used);
        std::size_t stops = std::ranges::count_if(legs_, is_lit_hold);
        for (Leg& leg : legs_) {
            if (leg.kind == Kind::trace) {
                leg.samples = steps_of(leg, density);
                const auto steps = static_cast<double>(leg.samples);
                leg.spacing = steps > fewest_stretched_steps || steps == 1
                                  ? leg.length / steps
                                  : 1 / (density * leg.weight);
            } else if (is_lit_hold(leg)) {
                const std::size_t extra = left_over / stops--;
                leg.samples += extra;
                left_over -= extra;
            }
        }
        return std::move(legs_);
    }

private:
    static bool is_lit_hold(const Leg& leg) { return leg.kind == Kind::hold && leg.level > 0; }

    std::size_t samples_at(double density) const {
        budget_.check();
        std::size_t count = fixed_;
        for (const double length : lengths_) {
            count += steps_of({.length = length}, density);
        }
        return count;
    }

    void add(Kind kind, Polyline point, double level, std::size_t samples) {
        legs_.push_back({kind, point, level, samples});
        fixed_ += samples;
    }

    std::size_t dwell_for(double cosine) const {
        const bool dwells = detail_ == Detail::full && cosine < corner_cosine;
        return dwells
                   ? std::lround(beam_.dwell * std::acos(std::max(cosine, -1.0)) / std::numbers::pi)
                   : 0;
    }

    // `sequel` is the path that the beam follows next, if any; a free end is treated as a right
    // angle.
    void add_stroke(Polyline line, double intensity, bool arrives, Polyline sequel) {
        const double level = beam_.dims_by_speed ? 1 : intensity;
        const double weight = beam_.dims_by_speed ? intensity : 1;
        if (std::ranges::all_of(line, [&](PagePoint p) { return p == line.front(); })) {
            const auto dot =
                static_cast<std::size_t>(std::ceil(static_cast<double>(beam_.dot) * weight));
            return add(Kind::hold, line.first(1), level, detail_ == Detail::full ? dot : 1);
        }
        if (arrives) {
            add(Kind::hold, line.first(1), level, 1 + dwell_for(is_loop(line) ? 1 : 0));
        }
        std::size_t first = 0;
        double length = 0;
        PagePoint before = line[0];
        for (std::size_t i = 1; i < line.size(); ++i) {
            budget_.check();
            length += distance(line[i - 1], line[i]);
            before = line[i - 1] != line[i] ? line[i - 1] : before;
            const bool is_end = i + 1 == line.size();
            double cosine = 0;
            if (!is_end || !sequel.empty()) {
                const PagePoint next = is_end ? sequel[1] : line[i + 1];
                cosine = cosine_between(before, line[i], next,
                                        distance(before, line[i]) * distance(line[i], next));
            }
            if (is_end || (cosine < corner_cosine && detail_ != Detail::no_corners)) {
                legs_.push_back(
                    {Kind::trace, line.subspan(first, i + 1 - first), level, 0, length, weight});
                lengths_.push_back(length * weight);
                total_length_ += length * weight;
                add(Kind::hold, line.subspan(i, 1), level, dwell_for(cosine));
                first = i;
                length = 0;
            }
        }
    }

    // A jump's last sample is the first of what follows it.
    void add_jump(Polyline from, Polyline to) {
        if (beam_.has_z()) {
            add(Kind::hold, from, 0, 1);
        }
        if (distance(from[0], to[0]) > shortest_shaped_jump * full_scale_) {
            add(Kind::jump, to, 0, beam_.jump - 1);
        }
    }

    const Budget& budget_;
    const BeamSettings& beam_;
    double full_scale_;
    Detail detail_;
    std::vector<Leg> legs_;
    std::size_t fixed_ = 0;        // the samples of all but the traces
    std::vector<double> lengths_;  // of the traces, weighted
    double total_length_ = 0;
};

}  // namespace

// A fifth of the sweep is kept for the length of the strokes.
std::size_t most_strokes(const BeamSettings& beam) {
    const std::size_t a_stroke = 1 + beam.jump + (beam.has_z() ? 2 : 0);
    return std::max<std::size_t>(1, beam.samples_at(beam.least_refresh) * 4 / 5 / a_stroke);
}

Course plan_course(const Picture& picture, const BeamSettings& beam, double full_scale_mm,
                   const Budget& budget) {
    const std::size_t longest = beam.samples_at(beam.least_refresh);
    const bool has_time_to_settle = picture.paths.size() * (beam.settle + 2) <= longest;
    for (Detail detail = has_time_to_settle ? Detail::full : Detail::no_dwell;;
         detail = static_cast<Detail>(static_cast<int>(detail) + 1)) {
        CoursePlanner planner(picture, beam, full_scale_mm, detail, budget);
        const std::size_t wanted = planner.wanted_samples();
        const bool fits = (detail == Detail::full ? wanted : planner.fewest_samples()) <= longest;
        if (fits || detail == Detail::no_corners) {
            const std::size_t samples =
                detail == Detail::full ? std::max(wanted, beam.samples_at(beam.refresh)) : longest;
            return {planner.share_out(samples), samples,
                    picture.is_simplified || detail != Detail::full};
        }
    }
}

}  // namespace plotd::scope
