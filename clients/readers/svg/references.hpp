// Keeps a walk that follows references from going round in circles, or on for ever.
#pragma once

#include <fmt/format.h>

#include "plotd/clients/readers/svg/document.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd::svg {

class References {
public:
    References(const Document& document, const Source& source, bool is_measured, Warnings& warnings)
        : source_(source),
          warnings_(warnings),
          budget_(is_measured ? SIZE_MAX : 8 * document.elements().size() + max_svg_copies) {}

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

    // For an element at this depth, and any nodes of its path.
    void spend(const Element& element, std::size_t depth, std::size_t nodes = 0) {
        if (depth > max_svg_nesting) {
            source_.fail(element.where(),
                         fmt::format("references make elements pass the SVG nesting limit of {}",
                                     max_svg_nesting));
        }
        spent_ += 1 + (open_.empty() ? 0 : nodes / 16);
        if (spent_ > budget_) {
            source_.fail(
                element.where(),
                fmt::format("<use>, markers, patterns and clip paths pass the limit of {} copies",
                            max_svg_copies));
        }
    }

private:
    const Source& source_;
    Warnings& warnings_;
    std::size_t budget_;
    std::size_t spent_ = 0;
    std::vector<const Element*> open_;
};

}  // namespace plotd::svg
