// Lays text out on a page, for `plotctl text`.
#pragma once

#include <memory>

#include "plotd/clients/readers/kit/drawing.hpp"

namespace plotd::cli {

// What is unset is chosen to suit the page.
struct Lettering {
    std::string text;
    std::string font;
    std::optional<double> size;  // the height of a capital, in mm
    std::optional<Text::Align> align;
};

enum class TextLayout {
    letter,  // from the top left margin, at a size for reading
    sign,    // in the middle, as large as fits
};

// Throws Error for an unknown font, or for text that is blank, too long or not UTF-8.
std::unique_ptr<Drawing> lay_out_text(const Lettering& lettering, Size page, TextLayout layout);

}  // namespace plotd::cli
