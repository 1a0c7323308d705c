#include "plotd/clients/pdf_page/images.hpp"

#include <fmt/format.h>

#include <array>
#include <utility>

namespace plotd::pdf {
namespace {

// Pixels beyond its edges are not painted.
struct Stencil {
    int width;
    int height;
    bool paints_ones;
    std::string bits;

    bool is_painted(int x, int y) const {
        const auto at = static_cast<std::size_t>(y) * ((width + 7) / 8) + x / 8;
        return x >= 0 && y >= 0 && x < width && y < height && at < bits.size() &&
               (bits[at] >> (7 - x % 8) & 1) == (paints_ones ? 1 : 0);
    }
};

// Goes clockwise round painted pixels, from the top left corner of the one at `x`, `y`. It marks
// each pixel whose top edge it has passed.
std::string trace_ring(const Stencil& stencil, int x, int y, std::vector<bool>& is_traced) {
    const std::array start{x, y};
    std::string ring = fmt::format("{} {} m\n", x, y);
    int dx = 1;
    int dy = 0;
    const auto is_painted_ahead = [&](int to_right) {
        return stencil.is_painted(x + (dx - to_right * dy - 1) / 2,
                                  y + (dy + to_right * dx - 1) / 2);
    };
    do {
        if (dx == 1) {
            is_traced[y * stencil.width + x] = true;
        }
        x += dx;
        y += dy;
        const int turn = !is_painted_ahead(1) ? 1 : (is_painted_ahead(-1) ? -1 : 0);
        if (turn != 0) {
            dx = -turn * std::exchange(dy, turn * dx);
            ring += fmt::format("{} {} l\n", x, y);
        }
    } while (std::array{x, y} != start || dx != 1);
    return ring + "h\n";
}

double pixels_of(const Object& image) {
    const double width = number_or(entry(image, "/Width"), 0);
    const double height = number_or(entry(image, "/Height"), 0);
    return width >= 1 && height >= 1 ? width * height : HUGE_VAL;
}

// The largest sample of a smooth image. Nothing if two neighbouring pixels differ much.
std::optional<int> peak_if_smooth(const Object& image, bool fades_at_edges, const Budget& budget) {
    constexpr int most_step = 24;
    const double pixels = pixels_of(image);
    if (pixels > 1e7 || number_or(entry(image, "/BitsPerComponent"), 0) != 8 ||
        !entry(image, "/Decode").isNull()) {
        return std::nullopt;
    }
    const std::string bytes = decode(image, budget).value_or("");
    const std::size_t channels = bytes.size() / static_cast<std::size_t>(pixels);
    const auto row = channels * static_cast<std::size_t>(entry(image, "/Width").getNumericValue());
    const auto at = [&](std::size_t i) -> int { return static_cast<unsigned char>(bytes[i]); };
    int peak = 0;
    for (std::size_t i = 0; channels != 0 && i < bytes.size(); ++i) {
        const int outside = fades_at_edges ? 0 : at(i);
        if (std::abs(at(i) - (i % row < channels ? outside : at(i - channels))) > most_step ||
            std::abs(at(i) - (i < row ? outside : at(i - row))) > most_step) {
            return std::nullopt;
        }
        peak = std::max(peak, at(i));
    }
    return channels == 0 ? std::nullopt : std::optional(peak);
}

}  // namespace

bool is_shadow(const Object& image, const Budget& budget) {
    constexpr int most_alpha = 191;
    return peak_if_smooth(entry(image, "/SMask"), true, budget).value_or(255) <= most_alpha &&
           peak_if_smooth(image, false, budget);
}

Object inline_image(QPDF& file, const Operation& operation) try {
    Object keys = Object::parse(&file, fmt::format("<<{}>>", operation.image_keys));
    for (const auto& [brief, full] : {std::pair{"/W", "/Width"},
                                      {"/H", "/Height"},
                                      {"/BPC", "/BitsPerComponent"},
                                      {"/CS", "/ColorSpace"},
                                      {"/D", "/Decode"},
                                      {"/IM", "/ImageMask"},
                                      {"/F", "/Filter"},
                                      {"/DP", "/DecodeParms"}}) {
        if (keys.hasKey(brief)) {
            keys.replaceKey(full, keys.getKey(brief));
        }
    }
    const std::string_view data = operation.image_data;
    keys.replaceKey("/Length", Object::newInteger(std::ssize(data)));
    Object image = Object::newStream(&file, std::string(data));
    image.replaceDict(keys);
    return image;
} catch (const QPDFExc&) {
    return Object::newNull();
}

std::optional<std::string> trace_stencil(const Object& image, double most_pixels,
                                         const Budget& budget) {
    Object is_stencil = entry(image, "/ImageMask");
    if (!is_stencil.isBool() || !is_stencil.getBoolValue() || pixels_of(image) > most_pixels) {
        return std::nullopt;
    }
    std::optional<std::string> bits = decode(image, budget);
    if (!bits) {
        return std::nullopt;
    }
    budget.spend_about(4 * pixels_of(image));
    const std::vector<double> range = numbers_of(entry(image, "/Decode"));
    const Stencil stencil{static_cast<int>(entry(image, "/Width").getNumericValue()),
                          static_cast<int>(entry(image, "/Height").getNumericValue()),
                          !range.empty() && range[0] == 1, std::move(*bits)};
    std::vector<bool> is_traced(static_cast<std::size_t>(pixels_of(image)));
    std::string rings;
    for (int y = 0; y < stencil.height; ++y) {
        for (int x = 0; x < stencil.width; ++x) {
            if (stencil.is_painted(x, y) && !stencil.is_painted(x, y - 1) &&
                !is_traced[y * stencil.width + x]) {
                rings += trace_ring(stencil, x, y, is_traced);
            }
        }
    }
    budget.spend(16 * rings.size());
    const Affine to_square{1.0 / stencil.width, 0, 0, -1.0 / stencil.height, 0, 1};
    return rings.empty() ? "" : fmt::format("q {} cm\n{}f Q", to_operands(to_square), rings);
}

std::optional<std::string> sole_colour(const Object& image, const Budget& budget) {
    // An image of one colour compresses very well, so larger ones need not be unpacked.
    const double pixels = pixels_of(image);
    if (pixels > 1e7 || number_or(entry(image, "/Length"), 0) > 1000 + pixels / 40 ||
        number_or(entry(image, "/BitsPerComponent"), 0) != 8 || !entry(image, "/SMask").isNull() ||
        !entry(image, "/Mask").isNull()) {
        return std::nullopt;
    }
    const std::string bytes = decode(image, budget).value_or("");
    const auto count = static_cast<std::size_t>(pixels);
    const std::size_t channels = bytes.size() / count;
    const std::size_t rest = (count - 1) * channels;
    if (channels == 0 || channels > 4 || bytes.compare(0, rest, bytes, channels, rest) != 0) {
        return std::nullopt;
    }
    std::vector<Object> space = items_of(entry(image, "/ColorSpace"));
    const bool is_indexed =
        !space.empty() && (space[0].isNameAndEquals("/Indexed") || space[0].isNameAndEquals("/I"));
    const std::vector<double> ranges = numbers_of(entry(image, "/Decode"));
    // AutoCAD paints the empty parts of a raster plot a shade off white.
    if (!is_indexed && ranges.empty() && channels == 3 &&
        bytes.substr(0, 3).find_first_not_of("\xfd\xfe\xff") == std::string::npos) {
        return "1 1 1";
    }
    std::string operands;
    for (std::size_t i = 0; i < channels; ++i) {
        const bool has_range = ranges.size() > 2 * i + 1;
        const double least = has_range ? ranges[2 * i] : 0;
        const double most = has_range ? ranges[2 * i + 1] : (is_indexed ? 255 : 1);
        operands += fmt::format(
            "{:f} ", least + (most - least) * static_cast<unsigned char>(bytes[i]) / 255);
    }
    return operands;
}

}  // namespace plotd::pdf
