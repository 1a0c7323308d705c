#include "plotd/drivers/scope/sweep.hpp"

#include <cmath>
#include <numbers>
#include <numeric>

#include "plotd/drivers/scope/course.hpp"

namespace plotd::scope {
namespace {

// X, Y and the brightness.
using Signals = std::array<std::vector<double>, 3>;

class Sampler {
public:
    Sampler(const Deflection& deflection, std::size_t samples) : deflection_(deflection) {
        for (std::vector<double>& signal : signals_) {
            signal.reserve(samples);
        }
    }

    void add(const Leg& leg) {
        switch (leg.kind) {
        case Leg::Kind::trace:
            trace(leg);
            break;
        case Leg::Kind::jump:
            jump(leg);
            break;
        case Leg::Kind::hold:
            for (std::size_t i = 0; i < leg.samples; ++i) {
                emit(leg.points[0], leg.level);
            }
        }
        at_ = leg.points.back();
    }

    Signals take() { return std::move(signals_); }

private:
    void emit(PagePoint p, double level) {
        const auto [x, y] = deflection_(p);
        signals_[0].push_back(x);
        signals_[1].push_back(y);
        signals_[2].push_back(level);
    }

    void trace(const Leg& leg) {
        std::size_t end = 0;
        double step = 0;
        double reached = 0;  // at points[end]
        for (std::size_t i = 1; i < leg.samples; ++i) {
            const double wanted = static_cast<double>(i) * leg.spacing;
            while (reached < wanted && end + 1 < leg.points.size()) {
                ++end;
                step = distance(leg.points[end - 1], leg.points[end]);
                reached += step;
            }
            const bool is_inside = reached > wanted;
            emit(is_inside
                     ? between(leg.points[end], leg.points[end - 1], (reached - wanted) / step)
                     : leg.points[end],
                 leg.level);
        }
        emit(leg.points.back(), leg.level);
    }

    // Half a cosine has little above the reconstruction filter's edge, so it rings little.
    void jump(const Leg& leg) {
        for (std::size_t i = 1; i <= leg.samples; ++i) {
            const double phase =
                std::numbers::pi * static_cast<double>(i) / static_cast<double>(leg.samples + 1);
            emit(between(at_, leg.points[0], (1 - std::cos(phase)) / 2), 0);
        }
    }

    Deflection deflection_;
    PagePoint at_;
    Signals signals_;
};

double mean_of(const std::vector<double>& signal) {
    return std::reduce(signal.begin(), signal.end()) / static_cast<double>(signal.size());
}

// A coupling capacitor takes away the running sum of what passes it, so that sum is added first.
// The signal's mean is left out of the sum: it would grow without end, and cannot pass anyway.
void correct_for_coupling(std::vector<double>& signal, double radians_a_sample) {
    const double mean = mean_of(signal);
    std::vector<double> charge;
    charge.reserve(signal.size());
    double sum = 0;
    for (const double value : signal) {
        charge.push_back(sum + (value - mean) / 2);
        sum += value - mean;
    }
    const double mean_charge = mean_of(charge);
    for (std::size_t i = 0; i < signal.size(); ++i) {
        signal[i] += radians_a_sample * (charge[i] - mean_charge);
    }
}

Sweep interleave(const Signals& signals, const BeamSettings& beam) {
    Sweep sweep;
    sweep.values.resize(signals[0].size() * beam.channels);
    for (std::size_t channel = 0; channel < beam.channels; ++channel) {
        const bool is_inverted = channel == 2 && beam.z_is_negative;
        for (std::size_t i = 0; i < signals[channel].size(); ++i) {
            const double value = is_inverted ? 1 - signals[channel][i] : signals[channel][i];
            sweep.is_overdriven |= is_past_full_scale(value);
            sweep.values[i * beam.channels + channel] =
                static_cast<float>(std::clamp(value, -1.0, 1.0));
        }
    }
    return sweep;
}

}  // namespace

Sweep make_sweep(Picture picture, const BeamSettings& beam, Size page, const Budget& of_job) {
    if (picture.paths.empty()) {
        return idle_sweep(beam);
    }
    const Budget budget = budget_for(picture, of_job);
    const Deflection deflection = beam.deflection.for_page(page);
    picture = arrange(std::move(picture), most_strokes(beam), beam.keeps_order, budget);
    const Course course = plan_course(picture, beam, deflection.full_scale(), budget);
    Sampler sampler(deflection, course.samples);
    for (const Leg& leg : course.legs) {
        budget.check();
        sampler.add(leg);
    }
    Signals signals = sampler.take();

    const auto rate = static_cast<double>(beam.rate);
    if (beam.coupling_hz > 0) {
        correct_for_coupling(signals[0], 2 * std::numbers::pi * beam.coupling_hz / rate);
        correct_for_coupling(signals[1], 2 * std::numbers::pi * beam.coupling_hz / rate);
    }
    const std::ptrdiff_t count = std::ssize(signals[2]);
    std::rotate(signals[2].begin(), signals[2].begin() + (count - beam.z_delay % count) % count,
                signals[2].end());

    Sweep sweep = interleave(signals, beam);
    sweep.refresh = rate / static_cast<double>(count);
    sweep.is_simplified = course.is_simplified;
    return sweep;
}

// A parked beam would drift back to the centre through a capacitor, so there it runs round the
// edge.
Sweep idle_sweep(const BeamSettings& beam) {
    const std::size_t samples = beam.samples_at(beam.refresh);
    Signals signals;
    signals.fill(std::vector<double>(samples, beam.has_z() ? 0 : 1));
    for (std::size_t i = 0; i < samples && !beam.has_z() && beam.coupling_hz > 0; ++i) {
        const double angle =
            2 * std::numbers::pi * static_cast<double>(i) / static_cast<double>(samples);
        const double reach = std::max(std::abs(std::cos(angle)), std::abs(std::sin(angle)));
        signals[0][i] = std::cos(angle) / reach;
        signals[1][i] = std::sin(angle) / reach;
    }
    return interleave(signals, beam);
}

}  // namespace plotd::scope
