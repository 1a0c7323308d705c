// The fuzz targets. Each takes any bytes, and either returns or throws Error.
#pragma once

#include <array>
#include <string_view>

#include "plotd/protocol/budget.hpp"

namespace plotd::fuzz {

// The sanitizers and the fuzzer's counters make a step some twenty times as slow. So an input that
// takes too long here has found work that is not charged. The input earns nothing.
inline Budget small_budget(const Limits& limits = {}) {
    return Budget(limits).for_job(limits.work / 20, 0);
}

// A client's stream or a journal, drawn on every kind of device that writes a file.
void text_protocol(std::string_view bytes);
void binary_protocol(std::string_view bytes);
void journal(std::string_view bytes);

void svg_file(std::string_view bytes);
void hpgl_file(std::string_view bytes);
void gcode_file(std::string_view bytes);
void dxf_file(std::string_view bytes);
void font_file(std::string_view bytes);
void mesh_file(std::string_view bytes);

// A letter for the kind of machine, and then what that says during a plot.
void machine_replies(std::string_view bytes);

struct Target {
    std::string_view name;  // also of its folder of seeds
    void (*run)(std::string_view bytes);
};

inline constexpr auto targets = std::to_array<Target>({
    {"text", text_protocol},
    {"binary", binary_protocol},
    {"journal", journal},
    {"svg", svg_file},
    {"hpgl", hpgl_file},
    {"gcode", gcode_file},
    {"dxf", dxf_file},
    {"font", font_file},
    {"mesh", mesh_file},
    {"replies", machine_replies},
});

}  // namespace plotd::fuzz
