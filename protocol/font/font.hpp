// The Hershey stroke fonts, with accented Latin letters, Greek and common signs added to each.
#pragma once

#include <map>
#include <string>
#include <string_view>

#include "plotd/protocol/font/glyph.hpp"

namespace plotd {

class Font {
public:
    static std::vector<std::string_view> names();

    // Throws Error, with the names that there are, for an unknown one. No name means "sans".
    static const Font& named(std::string_view name);

    // A glyph for each character, with combining accents put on their letters. One that the font
    // lacks becomes a box, and is added to `missing`. Stray bytes are read as Latin-1.
    std::vector<Glyph> glyphs_of(std::string_view text, std::u32string& missing) const;

    explicit Font(std::string_view hershey_text);

private:
    std::map<char32_t, Glyph> glyphs_;
};

}  // namespace plotd
