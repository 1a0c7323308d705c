// A DXF file, ASCII or binary, as its records.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "plotd/protocol/geometry/points.hpp"

namespace plotd::dxf {

inline constexpr std::string_view binary_mark{"AutoCAD Binary DXF\r\n\x1a\0", 22};

// NaN if the text is no number.
double value_of(std::string_view text);

struct Tag {
    int code = 0;
    std::uint32_t line = 0;  // in a binary file, the line that it would have as text
    std::string_view text;   // binary data is in hexadecimal digits, but raw in a binary file
    double value = 0;        // NaN if the text is no number

    // Throws Error if it is none.
    double number() const;
};

// A tag of code 0, and those up to the next.
struct Record {
    std::span<const Tag> tags;

    std::string_view type() const { return tags.front().text; }
    std::size_t line() const { return tags.front().line; }

    // These take the first tag of that code.
    const Tag* find(int code) const;
    std::string_view text(int code) const;
    double number(int code, double otherwise = 0) const;
    double factor(int code) const { return number(code) > 0 ? number(code) : 1; }
    int flags(int code) const { return static_cast<int>(number(code)); }
    Vector3 point(int code, Vector3 otherwise = {}) const;

    std::vector<double> numbers(int code) const;
    std::vector<Vector3> points(int code) const;

    // Parts of the record, in which a code has one meaning. They may be empty, and have no type.
    Record before(int code) const;
    Record from(int code) const;

    // From a tag with that code and text, up to the next with the code: a subclass (100) or a
    // program's extended data (1001).
    Record part(int code, std::string_view name) const;
};

// They point into `bytes`. Throws Error, as "NAME:LINE: cause", unless the file is whole.
std::vector<Tag> read_tags(std::string_view bytes, const std::string& name);

// Cuts the tags before each one of `first_code`. A hatch's loops and edges have codes other than 0.
std::vector<Record> records_of(std::span<const Tag> tags, int first_code = 0);

}  // namespace plotd::dxf
