// HP-GL's labels, in a Hershey font set to the plotter's fixed pitch.
#pragma once

#include <utility>

#include "plotd/clients/readers/hpgl/ink.hpp"

namespace plotd::hpgl_reader {

class Lettering {
public:
    // Takes SI, SR, DI, DR, SL, ES, LO, DV, SD, CS, CA, SS and SA. False for any other instruction.
    bool set(const Instruction& instruction);

    // Each gives the pen's new place. A carriage return goes back to `margin`, which line feeds
    // move.
    Place write(std::string_view text, Place at, Place& margin, const Scaling& scaling, Ink& ink);
    Place step(const Instruction& cp, Place at, Place& margin, const Scaling& scaling) const;

    // One character, centred.
    void mark(char symbol, Place at, const Scaling& scaling, Ink& ink);

    // Since the last call.
    std::size_t take_missing() { return std::exchange(missing_, {}).size(); }

    // False if the character set gives any of the text another shape. Follows its shifts of set.
    bool is_ascii(std::string_view text);

private:
    // As vectors on the sheet.
    struct Cell {
        Place across;  // a capital's width
        Place up;      // and its height
        Place advance;
        Place line_feed;
    };

    Cell cell(const Scaling& scaling) const;
    void draw(std::string_view character, Place corner, const Cell& cell, Ink& ink);

    Place size_{0.75, 1.5};
    bool is_size_relative_ = true;
    Place direction_{1, 0};
    bool is_direction_relative_ = false;
    double slant_ = 0;
    Place extra_;
    int origin_ = 1;
    int path_ = 0;
    bool reverses_line_feed_ = false;
    std::array<int, 2> sets_{};  // the standard and the alternate character set
    bool is_alternate_ = false;
    std::u32string missing_;
};

}  // namespace plotd::hpgl_reader
