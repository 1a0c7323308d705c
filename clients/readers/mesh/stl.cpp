// STL, in both of its forms.
#include <bit>

#include "plotd/clients/readers/kit/bytes.hpp"
#include "plotd/clients/readers/kit/encoding.hpp"
#include "plotd/clients/readers/kit/lines.hpp"
#include "plotd/clients/readers/mesh/model.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd {
namespace {

constexpr std::size_t stl_header_bytes = 84;
constexpr std::size_t stl_triangle_bytes = 50;

// A binary file may start with "solid" too, but has the length that it states, or bytes that no
// text has.
bool is_binary_stl(std::string_view bytes) {
    if (bytes.size() < stl_header_bytes) {
        return false;
    }
    const bool has_stated_length =
        bytes.size() == stl_header_bytes + stl_triangle_bytes * Bytes{bytes.substr(80)}.whole(4);
    const std::string start = lowercase(bytes.substr(0, 16));
    const bool is_wide_text = start.find(std::string("s\0o\0l", 5)) != std::string::npos;
    return has_stated_length ||
           (!is_wide_text && bytes.substr(0, 200).find('\0') != std::string_view::npos);
}

Model read_binary_stl(std::string_view bytes, const std::string& name) {
    const std::uint64_t count = Bytes{bytes.substr(80)}.whole(4);
    const std::size_t present = (bytes.size() - stl_header_bytes) / stl_triangle_bytes;
    if (present < count) {
        throw Error(fmt::format("{}: it ends at byte {}, after {} of its {} triangles", name,
                                bytes.size(), present, count));
    }
    Model model;
    if (present > count) {
        model.warnings.add(
            fmt::format("{}: what follows its {} triangles is left out", name, count));
    }
    for (std::size_t i = 0; i < count; ++i) {
        Bytes triangle{bytes.substr(stl_header_bytes + stl_triangle_bytes * i)};
        triangle.take(12);  // its normal
        const auto number = [&] { return std::bit_cast<float>(triangle.integer()); };
        const auto corner = [&] { return model.add_point({number(), number(), number()}); };
        try {
            model.add_face(std::array{corner(), corner(), corner()});
        } catch (const Error& error) {
            throw Error(fmt::format("{}: triangle {}: {}", name, i + 1, error.what()));
        }
    }
    return model;
}

Model read_text_stl(std::string_view text, const std::string& name) {
    Model model;
    std::vector<std::uint32_t> corners;
    bool is_in_solid = false;
    const std::size_t lines =
        for_each_line(text, name, [&](std::string_view line, std::size_t /*number*/) {
            text::Words words(line);
            if (words.take("vertex")) {
                corners.push_back(model.add_point(read_vector(words, line)));
            } else if (words.take("endloop")) {
                if (corners.size() < 3) {
                    throw Error("a facet needs three vertices");
                }
                model.add_face(std::exchange(corners, {}));
            } else if (words.take("solid")) {
                is_in_solid = true;
            } else if (words.take("endsolid")) {
                is_in_solid = !corners.empty();
            } else if (!words.empty() && !words.take("facet") && !words.take("outer") &&
                       !words.take("endfacet")) {
                throw Error(quote(words.take()) + " is no word of STL");
            }
        });
    if (is_in_solid) {
        throw Error(fmt::format("{}:{}: it ends before its solid does", name, lines));
    }
    return model;
}

}  // namespace

std::unique_ptr<Drawing> read_stl(std::string bytes, const std::string& name,
                                  const ReadOptions& options) {
    const bool is_binary = is_binary_stl(bytes);
    return show_model(is_binary ? read_binary_stl(bytes, name)
                                : read_text_stl(decode_text(std::move(bytes), name), name),
                      options, name);
}

}  // namespace plotd
