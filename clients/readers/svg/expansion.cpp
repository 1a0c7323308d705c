#include "plotd/clients/readers/svg/expansion.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "plotd/protocol/limits.hpp"

namespace plotd::svg {
namespace {

// Of an element with everything that it draws.
struct Extent {
    std::uint64_t steps = 0;  // 0 until it is known
    std::uint32_t depth = 0;
    bool is_open = false;
};

class Measure {
public:
    Measure(const Document& document, const StyleSheet& sheet)
        : document_(document), sheet_(sheet), known_(document.elements().size()) {}

    // Each element is measured once, however often it is used.
    const Extent& of(const Element& element, std::size_t depth) {
        Extent& extent = known_[document_.index_of(element)];
        if (depth + extent.depth > max_svg_nesting + (extent.steps == 0 ? 0 : 1)) {
            document_.source().fail(
                element.where(),
                fmt::format("<use> makes elements pass the SVG nesting limit of {}",
                            max_svg_nesting));
        }
        if (extent.steps != 0) {
            return extent;
        }
        extent = {steps_to_visit(element, document_, sheet_), 1, true};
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
        extent.steps += inner.steps;
        extent.depth = std::max(extent.depth, inner.depth + 1);
        if (const Budget& budget = document_.budget(); extent.steps > budget.allowance()) {
            document_.source().fail(part.where(), OverBudget(budget.limits().work).what());
        }
    }

    const Document& document_;
    const StyleSheet& sheet_;
    std::vector<Extent> known_;
};

}  // namespace

// The text is parsed in place, so the distance to the next element is this element's length.
std::uint64_t steps_to_visit(const Element& element, const Document& document,
                             const StyleSheet& sheet) {
    constexpr std::uint64_t for_any_element = 100;
    const bool is_last = document.index_of(element) + 1 == document.elements().size();
    const char* const end =
        is_last ? document.source().at(document.source().text().size()) : (&element + 1)->where();
    // Children that show nothing are not visited, but are looked at. A picture is not read.
    std::uint64_t steps = for_any_element + element.descendants / 2;
    steps += element.tag == Tag::image ? 0 : end - element.where();
    for (const Declaration& declaration : sheet.declarations(element)) {
        steps += declaration.name.size() + declaration.value.size();
    }
    return steps;
}

bool check_expansion(const Document& document, const StyleSheet& sheet) {
    const auto has = [&](Tag tag) { return document.has(tag); };
    if (has(Tag::use) || has(Tag::style)) {
        Measure measure(document, sheet);
        measure.of(document.root(), 1);
        if (measure.has_cycle) {
            return false;
        }
    }
    return !has(Tag::clip_path) && !has(Tag::marker) && !has(Tag::pattern) && !has(Tag::mask) &&
           !has(Tag::text_path) && !(has(Tag::use) && has(Tag::text)) &&
           !has(Tag::foreign_object) && !document.has_flowed_text() && !document.has_variables();
}

}  // namespace plotd::svg
