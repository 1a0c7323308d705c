// CSS selectors, and whether an element matches one.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "plotd/clients/readers/svg/document.hpp"

namespace plotd::svg {

// It keeps views of the text that it was parsed from.
class Selector {
public:
    // Counts of ids, of classes and their like, and of types.
    using Specificity = std::array<std::size_t, 3>;

    // Nothing for a selector that is wrong, or that uses what is not supported.
    static std::optional<Selector> parse(std::string_view text);

    Specificity specificity() const { return specificity_; }

    // Something that each matching element has: "#id", ".class", "type", or else "*".
    std::string key() const;

    // Adds a measure of its effort to `steps`.
    bool matches(const Element& element, std::size_t& steps) const;

private:
    enum class Relation { present, equal, word, language, prefix, suffix, substring };
    enum class PseudoClass { root, first_child, last_child, interactive };
    enum class Outcome { match, not_here, not_above };

    struct AttributeTest {
        std::string name;
        Relation relation = Relation::present;
        std::string_view value;

        bool passes(std::string_view actual) const;
    };

    struct Compound {
        bool is_child = false;  // of the compound before it, rather than any descendant
        std::string_view type;
        std::vector<AttributeTest> attributes;
        std::vector<PseudoClass> pseudo_classes;

        bool matches(const Element& element, std::size_t& steps) const;
    };

    class Parser;

    Outcome match(std::size_t compound, const Element& element, std::size_t& steps) const;

    std::vector<Compound> compounds_;
    Specificity specificity_{};
};

}  // namespace plotd::svg
