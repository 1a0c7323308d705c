// What the user has said about how a file is to be read.
#pragma once

#include <algorithm>

#include "plotd/protocol/budget.hpp"
#include "plotd/protocol/reading_options.hpp"

namespace plotd {

// What a reader sends for a fill. With `paint`, the job's options and its device decide the rest.
enum class FillMode { outline, hatch, paint, none };

inline bool is_reading_option(std::string_view name) {
    return std::ranges::count(all_reading_options(), name, &OptionSpec::name) != 0;
}

// Each call parses the value again, and throws OptionError for a bad one. Keep calls out of loops.
struct ReadOptions {
    Options given;  // of all_reading_options(); an option that repeats has a line for each value
    Budget budget = Budget().for_job();
    bool is_pdf_page = false;            // the page is white, and colours may be rounded from CMYK
    bool numbers_pens_by_layer = false;  // to measure them: pen 2 draws the first layer, and so on

    // Checks the flags, choices and numbers. Text is left to the reader that knows its grammar.
    void check() const;

    TableReader values() const { return {all_reading_options(), given}; }
    std::vector<std::string> list(std::string_view name) const;

    // The options that several readers share.
    std::optional<FillMode> fills() const;
    std::optional<Colour> paper() const;

    // For a reader that sends an Appearance beside its lines, and leaves true fills to that.
    FillMode fills_in_lines() const;
    bool wants_looks() const;
    bool wants_own_fonts() const;
    bool wants_background() const;  // as ink or as vinyl, unless it is pale

    std::uint64_t sheet() const;
    bool by_colour() const { return values().get<bool>("by-colour"); }
    double turns() const;
};

}  // namespace plotd
