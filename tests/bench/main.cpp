// plotd-bench [SECTION…] prints one table, in Markdown.

#include <fmt/format.h>
#include <malloc.h>

#include <algorithm>
#include <array>
#include <chrono>

#include "bench.hpp"

namespace plotd::bench {

double seconds_of(const std::function<void()>& work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

std::vector<double> race(const std::vector<std::function<void()>>& rivals, int rounds) {
    std::vector<double> best(rivals.size(), 1e9);
    for (int round = 0; round < rounds; ++round) {
        for (std::size_t i = 0; i < rivals.size(); ++i) {
            best[i] = std::min(best[i], seconds_of(rivals[i]));
        }
    }
    return best;
}

void report(const std::string& what, double value, const std::string& unit,
            std::optional<Target> target) {
    std::string verdict;
    if (target) {
        const bool met = target->is_floor ? value >= target->bound : value <= target->bound;
        verdict = fmt::format("{} {}: {}", target->is_floor ? "≥" : "≤", target->bound,
                              met ? "met" : "MISSED");
    }
    fmt::print("| {:<72} | {:>8.2f} {:<9} | {:<14} |\n", what, value, unit, verdict);
    std::fflush(stdout);
}

}  // namespace plotd::bench

int main(int argc, char** argv) try {
    namespace bench = plotd::bench;
    // Memory that is freed stays with the process, or the libraries would pay for page faults.
    ::mallopt(M_MMAP_THRESHOLD, 32 << 20);
    ::mallopt(M_TRIM_THRESHOLD, 256 << 20);
    struct Section {
        std::string_view name;
        void (*run)();
    };
    constexpr auto sections = std::to_array<Section>({
        {"clip", bench::clip},
        {"stream", bench::stream},
        {"latency", bench::latency},
        {"fills", bench::fills},
        {"meshes", bench::meshes},
        {"frames", bench::scope_frames},
        {"settings", bench::scope_settings},
        {"minute", bench::scope_minute},
    });
    const std::vector<std::string_view> chosen(argv + 1, argv + argc);
    if (chosen == std::vector<std::string_view>{"regions"}) {
        bench::region_table();
        return 0;
    }
    fmt::print("| {:<72} | {:<18} | {:<14} |\n|---|--:|---|\n", "measure", "figure", "target");
    for (const Section& section : sections) {
        if (chosen.empty() || std::ranges::find(chosen, section.name) != chosen.end()) {
            section.run();
        }
    }
} catch (const std::exception& error) {
    std::fprintf(stderr, "plotd-bench: %s\n", error.what());
    return 1;
}
