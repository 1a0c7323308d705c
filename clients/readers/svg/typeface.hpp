// The fonts that an SVG file's text can be set in.
#pragma once

#include <memory>

#include "plotd/clients/readers/svg/path.hpp"
#include "plotd/clients/readers/svg/style.hpp"

namespace plotd::svg {

// In ems, from the start of its baseline, y down.
struct Letter {
    Path path;
    double advance = 0;
};

class Typeface {
public:
    virtual ~Typeface() = default;

    // One for each character.
    virtual std::vector<Letter> letters_of(std::string_view text, const Style& style,
                                           Warnings& warnings, const char* where) = 0;

    // Its letters are shapes, which are painted as the text's style says. Otherwise they are
    // strokes.
    virtual bool is_outline() const { return false; }
};

// Empty for the built-in font, "outline" for the document's own, or the path of a single-line SVG
// font. Throws Error.
std::shared_ptr<Typeface> open_typeface(const std::string& font);

std::shared_ptr<Typeface> system_typefaces();
std::shared_ptr<Typeface> read_svg_font(std::string bytes, const std::string& name,
                                        const Budget& budget);

}  // namespace plotd::svg
