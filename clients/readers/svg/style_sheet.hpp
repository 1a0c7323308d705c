// The document's <style> elements, and what they declare for each element.
#pragma once

#include <deque>
#include <span>
#include <string>
#include <vector>

#include "plotd/clients/readers/svg/css.hpp"
#include "plotd/clients/readers/svg/document.hpp"

namespace plotd::svg {

class StyleSheet {
public:
    // Matches all rules at once, so that passing the budget is an Error before anything is drawn.
    StyleSheet(const Document& document, Warnings& warnings);

    // From the weakest to the strongest, importance aside.
    std::span<const Declaration> declarations(const Element& element) const {
        if (list_of_element_.empty()) {
            return {};
        }
        return lists_[list_of_element_[document_.index_of(element)]];
    }

    // True if rules in another file may give strokes, to shapes that are not known.
    bool has_unread_strokes() const { return has_unread_strokes_; }

private:
    bool has_unread_strokes_ = false;
    const Document& document_;
    std::deque<std::string> texts_;
    std::vector<std::vector<Declaration>> lists_;  // shared by elements that match the same rules
    std::vector<std::uint32_t> list_of_element_;
};

}  // namespace plotd::svg
