#include "plotd/clients/readers/svg/expansion.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>

#include "plotd/protocol/limits.hpp"

namespace plotd::svg {
namespace {

// Of an element with everything that it draws.
struct Extent {
    std::size_t elements = 0;  // 0 until it is known
    std::size_t bytes = 0;
    std::uint32_t depth = 0;
    bool is_open = false;
};

class Measure {
public:
    Measure(const Document& document, const StyleSheet& sheet, const Source& source)
        : document_(document), sheet_(sheet), source_(source), known_(document.elements().size()) {}

    // Each element is measured once, however often it is used.
    const Extent& of(const Element& element, std::size_t depth) {
        Extent& extent = known_[document_.index_of(element)];
        if (depth + extent.depth > max_svg_nesting + (extent.elements == 0 ? 0 : 1)) {
            fail(element, "<use> makes elements pass the SVG nesting limit", max_svg_nesting);
        }
        if (extent.elements != 0) {
            return extent;
        }
        extent = {1, own_bytes(element), 1, true};
        if (element.tag == Tag::use) {
            const Element* const target = document_.find(document_.href(element));
            if (target != nullptr) {
                include(extent, *target, depth);
            }
        } else if (is_container(element.tag)) {
            for (const Element* child = element.first_child(); child != element.after();
                 child = child->after()) {
                if (is_rendered(child->tag)) {
                    include(extent, *child, depth);
                } else {
                    ++extent.elements;
                }
            }
        }
        extent.is_open = false;
        return extent;
    }

    bool has_cycle = false;

private:
    void include(Extent& extent, const Element& part, std::size_t depth) {
        if (known_[document_.index_of(part)].is_open) {
            has_cycle = true;
            return;
        }
        const Extent& inner = of(part, depth + 1);
        extent.elements += inner.elements;
        extent.bytes += inner.bytes;
        extent.depth = std::max(extent.depth, inner.depth + 1);
        if (extent.elements > max_svg_elements) {
            fail(part, "<use> makes the drawing pass the SVG element limit", max_svg_elements);
        }
        if (extent.bytes > max_input_bytes) {
            fail(part, "with <use> and styles written out, the file's bytes pass the input limit",
                 max_input_bytes);
        }
    }

    // Few elements can still be much work, if each has a long path.
    std::size_t own_bytes(const Element& element) const {
        std::size_t bytes = 0;
        for (const pugi::xml_attribute attribute : element.node.attributes()) {
            bytes += std::strlen(attribute.name()) + std::strlen(attribute.value());
        }
        for (const Declaration& declaration : sheet_.declarations(element)) {
            bytes += declaration.name.size() + declaration.value.size();
        }
        return bytes;
    }

    [[noreturn]] void fail(const Element& element, std::string_view cause,
                           std::size_t limit) const {
        source_.fail(element.where(), fmt::format("{} of {}", cause, limit));
    }

    const Document& document_;
    const StyleSheet& sheet_;
    const Source& source_;
    std::vector<Extent> known_;
};

}  // namespace

bool check_expansion(const Document& document, const StyleSheet& sheet, const Source& source) {
    const auto has = [&](Tag tag) {
        return std::ranges::find(document.elements(), tag, &Element::tag) !=
               document.elements().end();
    };
    if (has(Tag::use) || has(Tag::style)) {
        Measure measure(document, sheet, source);
        measure.of(document.root(), 1);
        if (measure.has_cycle) {
            return false;
        }
    }
    return !has(Tag::clip_path) && !has(Tag::marker) && !has(Tag::pattern) && !has(Tag::mask) &&
           !has(Tag::text_path) && !(has(Tag::use) && has(Tag::text));
}

}  // namespace plotd::svg
