// What one pen draws of a job.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace plotd {

inline constexpr const char* not_an_axidraw_warning =
    "+H and +S in a layer's name are for AxiDraws, and were ignored";

struct PenReport {
    std::uint64_t number = 0;
    std::string colour;  // "#rrggbb"
    double width = 0;
    std::uint64_t strokes = 0;
    double drawn_mm = 0;
    std::string bounds;  // "X,Y,W,H" on the page
    std::string label;

    static void fields(auto& self, auto&& visit) {
        visit("number", self.number);
        visit("colour", self.colour);
        visit("width", self.width);
        visit("strokes", self.strokes);
        visit("drawn_mm", self.drawn_mm);
        visit("bounds", self.bounds);
        visit("label", self.label);
    }
    bool operator==(const PenReport&) const = default;

    // The fields in that order, with blanks between. The text protocol and the index use this.
    std::string to_text() const;
    static PenReport from_text(std::string_view text);
};

// Such as "pen 2 ('sky', #1f4fd0)".
std::string pen_name(std::uint64_t number, std::string_view label, std::string_view colour);

// Such as "pen 2 ('sky', blue #1f4fd0)". The colour is given as "#rrggbb".
std::string pen_in_words(std::uint64_t number, std::string_view label, std::string_view colour);

}  // namespace plotd
