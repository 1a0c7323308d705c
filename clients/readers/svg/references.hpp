// Keeps a walk that follows references from going round in circles, or on for ever.
#pragma once

#include <fmt/format.h>

#include "plotd/clients/readers/svg/expansion.hpp"
#include "plotd/clients/readers/svg/path.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd::svg {

class References {
public:
    References(const Document& document, const StyleSheet& sheet, Warnings& warnings)
        : document_(document), sheet_(sheet), warnings_(warnings) {}

    // Runs `follow`, unless `link` is being followed already.
    template <class Follow>
    void through(const Element& link, Follow follow) {
        if (std::ranges::find(open_, &link) != open_.end()) {
            return warnings_.add(circular_reference, link.where());
        }
        open_.push_back(&link);
        follow();
        open_.pop_back();
    }

    // Charges the budget for a visit. The depth counts too, as the chains of clips and references
    // that are searched grow with it.
    void enter(const Element& element, std::size_t depth) {
        if (depth > max_svg_nesting) {
            document_.source().fail(
                element.where(),
                fmt::format("references make elements pass the SVG nesting limit of {}",
                            max_svg_nesting));
        }
        spend(element, steps_to_visit(element, document_, sheet_) + depth);
    }

    // For descendants, such as spans, that are read without a visit.
    void enter_inner(const Element& element) {
        std::ranges::for_each(element.inner(), [&](const Element& inner) { enter(inner, 0); });
    }

    // A refusal names the element's line.
    void spend(const Element& element, std::uint64_t steps) try {
        tally_.add(steps);
    } catch (const OverBudget& error) {
        document_.source().fail(element.where(), error.what());
    }

    // For a region of so many nodes, which lasts as long as what it clips.
    void keep_region(std::size_t nodes) const {
        document_.budget().keep(bytes_a_region + 2 * sizeof(Node) * nodes);
    }

private:
    static constexpr std::size_t bytes_a_region = 256;

    const Document& document_;
    const StyleSheet& sheet_;
    Warnings& warnings_;
    Tally tally_{document_.budget()};
    std::vector<const Element*> open_;
};

}  // namespace plotd::svg
