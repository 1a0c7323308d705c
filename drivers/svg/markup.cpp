#include "plotd/drivers/svg/markup.hpp"

#include <fmt/format.h>

#include "plotd/protocol/base/decimal.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/geometry/notation.hpp"

namespace plotd::svg_recorder {

std::string escape(std::string_view text) {
    std::string out;
    while (!text.empty()) {
        const std::string_view character = text.substr(0, utf8_length(text));
        const auto first = static_cast<unsigned char>(text.front());
        if (std::string_view("<>&\"'\t\n\r").find(text.front()) != std::string_view::npos) {
            out += fmt::format("&#{};", first);
        } else if (character.empty() || first < ' ' || character == "\ufffe" ||
                   character == "\uffff") {
            out += "\ufffd";
        } else {
            out += character;
        }
        text.remove_prefix(std::max<std::size_t>(character.size(), 1));
    }
    return out;
}

std::string document_start(const JobContext& job) {
    return fmt::format(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
        "<svg xmlns=\"http://www.w3.org/2000/svg\" "
        "xmlns:inkscape=\"http://www.inkscape.org/namespaces/inkscape\" "
        "width=\"{0}mm\" height=\"{1}mm\" viewBox=\"0 0 {0} {1}\">\n{2}",
        decimal(job.page.width), decimal(job.page.height),
        job.name.empty() ? "" : "<title>" + escape(job.name) + "</title>\n");
}

std::string stroke_attributes(const Pen& pen) {
    return fmt::format(R"( stroke="{}" stroke-width="{}")", to_string(pen.colour),
                       decimal(std::max(pen.width, 0.001)));
}

std::string layer_start(std::string_view id, const Pen& pen) {
    return fmt::format(R"(<g id="{}" inkscape:groupmode="layer" inkscape:label="{}" fill="none"{} )"
                       "stroke-linecap=\"round\" stroke-linejoin=\"round\">\n",
                       id, pen.label.empty() ? std::to_string(pen.number) : escape(pen.label),
                       stroke_attributes(pen));
}

void append_points(std::string& text, char prefix, std::span<const PagePoint> points) {
    constexpr std::ptrdiff_t longest_point = 2 * longest_decimal + 2;
    std::array<char, 4096> characters;
    for (auto point = points.begin(); point != points.end();) {
        char* end = characters.data();
        for (; point != points.end() && characters.end() - end >= longest_point; ++point) {
            *end++ = std::exchange(prefix, ' ');
            end = write_thousandths(end, nearest_whole(point->x * 1000));
            *end++ = ' ';
            end = write_thousandths(end, nearest_whole(point->y * 1000));
        }
        text.append(characters.data(), static_cast<std::size_t>(end - characters.data()));
    }
}

}  // namespace plotd::svg_recorder
