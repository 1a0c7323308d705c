// CSS selectors, and whether an element matches one.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "plotd/clients/readers/svg/document.hpp"

namespace plotd::svg {

// What the matches within one document share.
class Matching {
public:
    // Among an element's siblings. Each counts from 1.
    struct Rank {
        std::uint32_t from_first = 1;
        std::uint32_t from_last = 1;
    };

    explicit Matching(const Document& document) : tally(document.budget()), document_(document) {}

    Rank rank_of(const Element& element, bool among_its_type);

    Tally tally;
    const Element* anchor = nullptr;  // the element whose :has() is being tried

private:
    const Document& document_;
    std::array<std::vector<Rank>, 2> ranks_;  // made on demand
};

class Selector {
public:
    // Counts of ids, of classes and their like, and of types.
    using Specificity = std::array<std::size_t, 3>;

    // Nothing for a selector that is wrong.
    static std::optional<Selector> parse(std::string_view text);

    Specificity specificity() const { return specificity_; }

    // Something that each matching element has: "#id", ".class", "type", or else "*".
    std::string key() const;

    bool matches(const Element& element, Matching& matching) const;

private:
    enum class Relation : char {
        present,
        equal,
        word = '~',  // the sign before the =
        language = '|',
        prefix = '^',
        suffix = '$',
        substring = '*',
    };
    enum class Combinator { descendant, child, later_sibling, next_sibling };
    enum class Outcome { match, not_here, not_above };

    struct AttributeTest {
        std::string name;
        Relation relation = Relation::present;
        std::string value;
        bool ignores_case = false;

        bool passes(std::string_view actual) const;
    };

    struct PseudoClass {
        enum class Kind { never, root, empty, link, anchor, nth, any_of, none_of, has };

        Kind kind = Kind::never;
        double step = 0;  // as in :nth-child(step·n + offset)
        double offset = 1;
        bool counts_back = false;
        bool counts_type = false;
        std::vector<Selector> arguments;

        bool matches(const Element& element, Matching& matching) const;
    };

    struct Compound {
        Combinator combinator = Combinator::descendant;  // to the compound before it
        std::string type;
        std::vector<AttributeTest> attributes;
        std::vector<PseudoClass> pseudo_classes;

        bool matches(const Element& element, Matching& matching) const;
    };

    class Parser;

    Outcome match(std::size_t compound, const Element& element, Matching& matching) const;
    bool matches_after(const Element& anchor, Matching& matching) const;

    std::vector<Compound> compounds_;
    Specificity specificity_{};
};

}  // namespace plotd::svg
