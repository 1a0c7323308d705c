// Timing and reporting for the benchmark. Rivals are timed in one run, and targets are their
// ratios.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace plotd::bench {

double seconds_of(const std::function<void()>& work);

// The best time of each, in seconds. They take turns, so that a noisy moment hits all alike.
std::vector<double> race(const std::vector<std::function<void()>>& rivals, int rounds);

struct Target {
    double bound;
    bool is_floor;
};

inline Target at_least(double bound) {
    return {bound, true};
}

inline Target at_most(double bound) {
    return {bound, false};
}

// A row of the table.
void report(const std::string& what, double value, const std::string& unit,
            std::optional<Target> target = std::nullopt);

// The sections.
void clip();
void stream();
void latency();
void fills();
void meshes();
void region_table();  // of its own
void scope_frames();
void scope_minute();
void scope_settings();

}  // namespace plotd::bench
