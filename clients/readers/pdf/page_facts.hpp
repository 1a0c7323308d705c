// What the program plotd-pdf tells the reader about a page.
#pragma once

#include <cstdint>
#include <iomanip>
#include <sstream>
#include <string>
#include <vector>

#include "plotd/protocol/geometry/points.hpp"

namespace plotd::pdf {

// Cairo's SVG keeps nothing of a PDF but its shapes, in their order. So plotd-pdf paints a mark
// before the shapes that it has something to say about: a fill whose opacity gives its number.
struct Mark {
    // Start tags for the shapes up to the next such mark. For a loss, an <image> in its place,
    // whose attribute plotd-loss says what is left out, and where.
    std::string svg;

    // No drawing has these opacities: they lie between 3/255 and 1.5%.
    static constexpr double first_opacity = 0.0121;
    static constexpr double opacity_step = 1e-7;
    static constexpr std::size_t most = 28'000;
};

inline constexpr const char* prepared_file = "page.pdf";

struct PageFacts {
    std::uint64_t steps = 0;  // of the budget
    std::uint64_t pages = 0;
    Size points;
    bool is_rewritten = false;  // it is then the only page of `prepared_file`
    std::string layers;         // an empty SVG group for each
    std::string remarks;        // a line for each
    std::string
        languages;  // of fonts that are not in the file, as fontconfig names them; a line for each
    std::vector<Mark> marks;

    std::string text() const {
        std::ostringstream out;
        out << std::setprecision(12) << steps << ' ' << pages << ' ' << points.width << ' '
            << points.height << ' ' << is_rewritten << std::quoted(layers) << std::quoted(remarks)
            << std::quoted(languages);
        for (const Mark& mark : marks) {
            out << std::quoted(mark.svg);
        }
        return out.str();
    }

    static PageFacts read(const std::string& text) {
        PageFacts facts;
        std::istringstream in(text);
        in >> facts.steps >> facts.pages >> facts.points.width >> facts.points.height >>
            facts.is_rewritten >> std::quoted(facts.layers) >> std::quoted(facts.remarks) >>
            std::quoted(facts.languages);
        for (Mark mark; in >> std::quoted(mark.svg);) {
            facts.marks.push_back(mark);
        }
        return facts;
    }
};

}  // namespace plotd::pdf
