#include "plotd/protocol/geometry/notation.hpp"

#include <fmt/format.h>

#include <array>
#include <charconv>

#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd {
namespace {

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

}  // namespace

Size parse_size(std::string_view text) {
    const std::string lower = lowercase(text);
    std::optional<Size> size = read_paper(lower);
    if (const auto sides = size ? std::nullopt : read_dimensions(lower)) {
        size = Size{(*sides)[0], (*sides)[1]};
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

PagePoint parse_point(std::string_view text) {
    const std::vector<std::string_view> parts = split(text, ',');
    if (parts.size() != 2) {
        throw Error(quote(text) + " is not of the form X,Y");
    }
    const PagePoint point{parse_length(trim(parts[0])), parse_length(trim(parts[1]))};
    if (std::max(std::abs(point.x), std::abs(point.y)) > max_page_mm) {
        throw Error(fmt::format("{} is beyond the limit of {} mm", quote(text), max_page_mm));
    }
    return point;
}

Vector3 parse_vector(std::string_view text) {
    const std::vector<std::string_view> parts = split(text, ',');
    if (parts.size() != 3) {
        throw Error(quote(text) + " is not of the form X,Y,Z");
    }
    return {parse_number(trim(parts[0])), parse_number(trim(parts[1])),
            parse_number(trim(parts[2]))};
}

Colour parse_colour(std::string_view text) {
    std::uint32_t rgb = 0;
    const char* const end = text.data() + text.size();
    if (!text.starts_with('#') || (text.size() != 4 && text.size() != 7) ||
        std::from_chars(text.data() + 1, end, rgb, 16).ptr != end) {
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

std::string to_string(Vector3 vector) {
    return fmt::format("{},{},{}", vector.x, vector.y, vector.z);
}

}  // namespace plotd
