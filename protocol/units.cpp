#include "plotd/protocol/units.hpp"

#include <fast_float/fast_float.h>
#include <fmt/core.h>

#include <array>
#include <charconv>

#include "plotd/protocol/error.hpp"
#include "plotd/protocol/limits.hpp"
#include "plotd/protocol/strings.hpp"

namespace plotd {
namespace {

struct Unit {
    std::string_view name;
    double millimetres;
};

// "m" comes last because it is the end of others.
constexpr std::array<Unit, 6> units{{
    {"mm", 1},
    {"cm", 10},
    {"in", 25.4},
    {"pt", 25.4 / 72},
    {"px", 25.4 / 96},
    {"m", 1000},
}};

struct Paper {
    std::string_view name;
    Size upright;
};

constexpr std::array<Paper, 16> papers{{
    {"a0", {841, 1189}},
    {"a1", {594, 841}},
    {"a2", {420, 594}},
    {"a3", {297, 420}},
    {"a4", {210, 297}},
    {"a5", {148, 210}},
    {"a6", {105, 148}},
    {"b4", {250, 353}},
    {"b5", {176, 250}},
    {"b6", {125, 176}},
    {"letter", {215.9, 279.4}},
    {"legal", {215.9, 355.6}},
    {"tabloid", {279.4, 431.8}},
    {"executive", {184.15, 266.7}},
    {"a", {215.9, 279.4}},
    {"b", {279.4, 431.8}},
}};

bool remove_suffix(std::string_view& text, std::string_view suffix) {
    if (!text.ends_with(suffix)) {
        return false;
    }
    text.remove_suffix(suffix.size());
    return true;
}

std::optional<double> read_number(std::string_view text) {
    if (text.starts_with('+') && !text.starts_with("+-")) {
        text.remove_prefix(1);
    }
    double value = 0;
    const char* const end = text.data() + text.size();
    const auto [stop, fault] = fast_float::from_chars(text.data(), end, value);
    if (stop != end || fault == std::errc::invalid_argument) {
        return std::nullopt;
    }
    return value;
}

// Takes the unit off the end of lower-case `text`, and gives its size.
double remove_unit(std::string_view& text, double otherwise) {
    for (const Unit& unit : units) {
        if (remove_suffix(text, unit.name)) {
            return unit.millimetres;
        }
    }
    return otherwise;
}

std::optional<double> read_length(std::string_view text, double default_unit = 1) {
    const double unit = remove_unit(text, default_unit);
    const std::optional<double> number = read_number(trim(text));
    if (!number || !std::isfinite(*number * unit)) {
        return std::nullopt;
    }
    return *number * unit;
}

std::optional<Size> read_paper(std::string_view name) {
    const bool landscape = remove_suffix(name, "-landscape");
    remove_suffix(name, "-portrait");
    for (const Paper& paper : papers) {
        if (paper.name == name) {
            return landscape ? paper.upright.turned() : paper.upright;
        }
    }
    return std::nullopt;
}

// A unit after the height serves the width too.
std::optional<Size> read_dimensions(std::string_view text) {
    const double unit = remove_unit(text, 1);
    const std::size_t by = text.rfind('x');
    if (by == std::string_view::npos) {
        return std::nullopt;
    }
    const std::optional<double> width = read_length(text.substr(0, by), unit);
    const std::optional<double> height = read_length(text.substr(by + 1), unit);
    return width && height ? std::optional(Size{*width, *height}) : std::nullopt;
}

template <class Whole>
bool read_digits(std::string_view text, Whole& value, int base) {
    const char* const end = text.data() + text.size();
    const auto [stop, fault] = std::from_chars(text.data(), end, value, base);
    return stop == end && fault == std::errc();
}

}  // namespace

double parse_number(std::string_view text) {
    const std::optional<double> number = read_number(text);
    if (!number) {
        throw Error(fmt::format("{} is not a number", quote(text)));
    }
    if (!std::isfinite(*number)) {
        throw Error(fmt::format("{} is not a finite number", quote(text)));
    }
    return *number;
}

std::uint64_t parse_whole_number(std::string_view text) {
    std::uint64_t value = 0;
    if (!read_digits(text, value, 10)) {
        throw Error(fmt::format("{} is not a whole number", quote(text)));
    }
    return value;
}

double parse_length(std::string_view text) {
    if (const std::optional<double> length = read_length(lowercase(text))) {
        return *length;
    }
    throw Error(fmt::format("{} is not a length such as 12, 1.2cm or 0.5in", quote(text)));
}

double parse_speed(std::string_view text) {
    const std::string lower = lowercase(text);
    std::string_view length = lower;
    const double seconds = remove_suffix(length, "/min") ? 60 : 1;
    remove_suffix(length, "/s");
    const std::optional<double> millimetres = read_length(length);
    if (!millimetres || *millimetres / seconds < min_speed) {
        throw Error(
            fmt::format("{} is not a speed of at least {} mm/s, such as 100, 10cm/s or 3000mm/min",
                        quote(text), min_speed));
    }
    return *millimetres / seconds;
}

Size parse_size(std::string_view text) {
    const std::string lower = lowercase(text);
    std::optional<Size> size = read_paper(lower);
    if (!size) {
        size = read_dimensions(lower);
    }
    if (!size) {
        throw Error(fmt::format("{} is not a size such as 300x200, 11x8.5in, a4 or a4-landscape",
                                quote(text)));
    }
    if (std::min(size->width, size->height) < min_page_mm ||
        std::max(size->width, size->height) > max_page_mm) {
        throw Error(fmt::format("{} is outside the page size limit: sides of {} to {} mm",
                                quote(text), min_page_mm, max_page_mm));
    }
    return *size;
}

Rect parse_rect(std::string_view text) {
    const std::vector<std::string_view> parts = split(text, ',');
    if (parts.size() != 4) {
        throw Error(fmt::format("{} is not X,Y,WIDTH,HEIGHT", quote(text)));
    }
    const double left = parse_length(parts[0]);
    const double top = parse_length(parts[1]);
    const Rect rect{left, top, left + parse_length(parts[2]), top + parse_length(parts[3])};
    if (!rect.has_area()) {
        throw Error(fmt::format("{} needs a width and a height above 0", quote(text)));
    }
    return rect;
}

Vector3 parse_vector(std::string_view text) {
    const std::vector<std::string_view> parts = split(text, ',');
    if (parts.size() != 3) {
        throw Error(quote(text) + " is not of the form X,Y,Z");
    }
    return {parse_number(trim(parts[0])), parse_number(trim(parts[1])),
            parse_number(trim(parts[2]))};
}

MeshStyle parse_mesh_style(std::string_view text) {
    constexpr std::array names{"wireframe", "outline", "shaded", "hatched"};
    const auto* const found = std::ranges::find(names, lowercase(text));
    if (found == names.end()) {
        throw Error(quote(text) + " is not one of " + join(names));
    }
    return static_cast<MeshStyle>(found - names.begin());
}

Colour parse_colour(std::string_view text) {
    std::uint32_t rgb = 0;
    if (!text.starts_with('#') || (text.size() != 4 && text.size() != 7) ||
        !read_digits(text.substr(1), rgb, 16)) {
        throw Error(fmt::format("{} is not a colour of the form #RRGGBB", quote(text)));
    }
    if (text.size() == 4) {
        rgb = ((rgb & 0xf00) << 8 | (rgb & 0xf0) << 4 | (rgb & 0xf)) * 0x11;
    }
    return {rgb};
}

std::string to_string(Colour colour) {
    return fmt::format("#{:06x}", colour.rgb);
}

std::string to_string(Size size) {
    return fmt::format("{}x{}", size.width, size.height);
}

}  // namespace plotd
