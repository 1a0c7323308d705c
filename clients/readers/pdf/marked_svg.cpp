#include "plotd/clients/readers/pdf/marked_svg.hpp"

#include <fast_float/fast_float.h>
#include <fmt/format.h>

#include <span>

namespace plotd::pdf {
namespace {

// The view box is rounded as cairo rounds coordinates, so that what was on the page's edge stays
// on it. The size is rounded so that 595.28 points are 210 mm.
std::string root_tag(Size points) {
    const auto mm = [](double side) { return std::round(side * 25.4 / 72 * 200) / 200; };
    const auto fixed = [](double side) { return std::round(side * 256) / 256; };
    return fmt::format(
        R"(<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" )"
        R"(width="{:f}mm" height="{:f}mm" viewBox="0 0 {:f} {:f}" preserveAspectRatio="none">)",
        mm(points.width), mm(points.height), fixed(points.width), fixed(points.height));
}

// Empty at the end. Cairo writes no text between its tags, and no > within one.
std::string_view take_tag(std::string_view& text) {
    text.remove_prefix(std::min(text.find('<'), text.size()));
    const std::string_view tag = text.substr(0, text.find('>') + 1);
    text.remove_prefix(tag.size());
    return tag;
}

// Cairo 1.16 writes the opacity in a style, and 1.18 as an attribute.
const Mark* mark_in(std::string_view tag, std::span<const Mark> marks) {
    constexpr std::string_view key = "fill-opacity";
    const std::size_t at = tag.find(key);
    if (at == tag.npos) {
        return nullptr;
    }
    tag.remove_prefix(tag.find_first_not_of(":=\"", at + key.size()));
    double opacity = 0;
    fast_float::from_chars(tag.data(), tag.data() + tag.size(), opacity);
    const double number = std::round((opacity - Mark::first_opacity) / Mark::opacity_step);
    return number >= 0 && number < static_cast<double>(marks.size())
               ? &marks[static_cast<std::size_t>(number)]
               : nullptr;
}

// A mark may lie within the groups of a clip. So each shape is written within the tags of its
// mark, and then within those groups, which are opened again as needed.
class MarkResolver {
public:
    MarkResolver(std::string& result, const Budget& budget) : result_(result), budget_(budget) {}

    void read(std::string_view body, std::span<const Mark> marks) {
        for (std::string_view tag = take_tag(body); !tag.empty() && tag != "</svg>";
             tag = take_tag(body)) {
            if (tag.starts_with("</") && !wanted_.empty()) {
                wanted_.pop_back();
            } else if (!tag.ends_with("/>")) {
                wanted_.push_back(tag);
            } else if (const Mark* const mark = mark_in(tag, marks)) {
                follow(*mark);
            } else {
                write(tag);
            }
        }
        close_to(0);
    }

private:
    void follow(const Mark& mark) {
        if (mark.svg.starts_with("<image")) {
            return write(mark.svg);
        }
        std::vector<std::string_view> tags;
        std::string_view rest = mark.svg;
        std::string_view tag = take_tag(rest);
        for (; !tag.empty() && !tag.ends_with("/>"); tag = take_tag(rest)) {
            tags.push_back(tag);
        }
        wanted_.erase(wanted_.begin(), wanted_.begin() + marked_);
        wanted_.insert(wanted_.begin(), tags.begin(), tags.end());
        marked_ = std::ssize(tags);
        // A mask that has no shapes must still be there.
        if (mark.svg.starts_with("<mask")) {
            write(tag);
        }
    }

    void write(std::string_view shape) {
        const auto kept = std::ranges::mismatch(open_, wanted_).in1 - open_.begin();
        close_to(kept);
        for (const std::string_view tag : std::span(wanted_).subspan(open_.size())) {
            budget_.keep(tag.size());
            open_.push_back(tag);
            result_ += tag;
        }
        result_ += shape;
    }

    void close_to(std::ptrdiff_t depth) {
        for (; std::ssize(open_) > depth; open_.pop_back()) {
            const std::string_view tag = open_.back();
            result_.append("</").append(tag.substr(1, tag.find_first_of(" >") - 1)) += '>';
        }
    }

    std::string& result_;
    const Budget& budget_;
    std::vector<std::string_view> wanted_;  // the tags of the last mark, and then cairo's
    std::ptrdiff_t marked_ = 0;             // how many of them are the mark's
    std::vector<std::string_view> open_;
};

}  // namespace

std::string resolve_marks(std::string svg, const PageFacts& facts, const Budget& budget) {
    const std::size_t root = svg.find("<svg");
    if (root == svg.npos) {
        throw Error("pdftocairo made no SVG of it");
    }
    const std::string head = root_tag(facts.points) + facts.layers;
    svg.replace(0, svg.find('>', root) + 1, head);
    if (facts.marks.empty()) {
        return svg;
    }
    constexpr std::string_view end_of_definitions = "</defs>";
    const std::size_t at = svg.rfind(end_of_definitions);
    const std::size_t body = at == svg.npos ? head.size() : at + end_of_definitions.size();
    std::string result;
    result.reserve(svg.size());
    result.append(svg, 0, body);
    MarkResolver(result, budget).read(std::string_view(svg).substr(body), facts.marks);
    result += "</svg>";
    return result;
}

}  // namespace plotd::pdf
