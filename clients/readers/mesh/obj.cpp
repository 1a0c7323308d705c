// Wavefront OBJ: its points, faces and lines.
#include "plotd/clients/readers/kit/encoding.hpp"
#include "plotd/clients/readers/kit/lines.hpp"
#include "plotd/clients/readers/kit/omissions.hpp"
#include "plotd/clients/readers/mesh/model.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/base/units.hpp"
#include "plotd/protocol/text/words.hpp"

namespace plotd {
namespace {

class ObjReader {
public:
    void read(std::string_view line, std::size_t number) {
        if (trim(line).ends_with('\\')) {
            continued_.append(line.substr(0, line.rfind('\\'))).append(" ");
            return;
        }
        text::Words words(continued_.empty() ? line : continued_.append(line));
        if (words.take("v")) {
            point_of_.push_back(model.add_point(read_vector(words, line)));
        } else if (words.take("f")) {
            model.add_face(read_corners(words, 3));
        } else if (words.take("l")) {
            const std::span<const std::uint32_t> corners = read_corners(words, 2);
            for (std::size_t i = 1; i < corners.size(); ++i) {
                model.add_face(corners.subspan(i - 1, 2));
            }
        } else if (!words.empty()) {
            ignore_line(lowercase(words.take()), number);
        }
        continued_.clear();
    }

    Model model;
    Omissions omissions;

private:
    // Each is POINT[/TEXTURE[/NORMAL]], counted from 1, or backwards from the last so far.
    std::span<const std::uint32_t> read_corners(text::Words& words, std::size_t fewest) {
        corners_.clear();
        while (!words.empty()) {
            std::string_view word = words.take();
            const bool is_backwards = word.starts_with('-');
            word = word.substr(0, word.find('/'));
            const std::uint64_t index = parse_whole_number(without_prefix(word, "-"));
            if (index == 0 || index > point_of_.size()) {
                throw Error(fmt::format("there is no point {}; {} so far", word,
                                        counted(point_of_.size(), "point")));
            }
            corners_.push_back(point_of_[is_backwards ? point_of_.size() - index : index - 1]);
        }
        if (corners_.size() < fewest) {
            throw Error(
                fmt::format("it needs at least {} corners, but has {}", fewest, corners_.size()));
        }
        return corners_;
    }

    void ignore_line(const std::string& keyword, std::size_t line) {
        constexpr std::array no_geometry{"vn", "vt", "o", "g", "s", "mtllib", "usemtl"};
        // Points, free-form curves and surfaces, their older forms, and other files.
        constexpr std::array shown{"p", "curv", "surf", "fo", "bsp", "bzp", "cdc", "cdp", "call"};
        if (std::ranges::count(no_geometry, keyword) == 0) {
            omissions.add(fmt::format("{} lines are left out", quote(keyword)), line, Concern::all,
                          std::ranges::count(shown, keyword) != 0);
        }
    }

    std::string continued_;
    std::vector<std::uint32_t> point_of_;  // each `v`
    std::vector<std::uint32_t> corners_;
};

}  // namespace

std::unique_ptr<Drawing> read_obj(std::string bytes, const std::string& name,
                                  const ReadOptions& options) {
    ObjReader reader;
    // The added empty line completes a last line that ends in a backslash.
    for_each_line(decode_text(std::move(bytes), name) + "\n\n", name,
                  [&](std::string_view line, std::size_t number) { reader.read(line, number); });
    reader.model.warnings = list_warnings(reader.omissions, name);
    return show_model(std::move(reader.model), options, name);
}

}  // namespace plotd
