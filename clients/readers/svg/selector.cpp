#include "plotd/clients/readers/svg/selector.hpp"

#include <map>
#include <utility>

#include "plotd/clients/readers/svg/scanner.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::svg {
namespace {

bool has_word(std::string_view list, std::string_view word) {
    for (Scanner in(list); !in.finish();) {
        if (in.take_while([](char c) { return !is_space(c); }) == word) {
            return true;
        }
    }
    return false;
}

// What comes before an element in the array is its parent, or lies within its previous sibling.
const Element* previous_sibling(const Element& element, Tally& tally) {
    const Element* const parent = element.parent();
    if (parent == nullptr || parent->first_child() == &element) {
        return nullptr;
    }
    const Element* before = &element - 1;
    for (; before->parent() != parent; before = before->parent()) {
        tally.add(2);
    }
    return before;
}

}  // namespace

Matching::Rank Matching::rank_of(const Element& element, bool among_its_type) {
    std::vector<Rank>& ranks = ranks_[among_its_type ? 1 : 0];
    if (ranks.empty()) {
        ranks.resize(document_.elements().size());
        const auto type_of = [&](const Element* child) {
            return among_its_type ? child->local_name() : std::string_view();
        };
        for (const Element& parent : document_.elements()) {
            std::map<std::string_view, std::uint32_t> counts;
            for (const auto* it = parent.first_child(); it != parent.after(); it = it->after()) {
                ranks[document_.index_of(*it)].from_first = ++counts[type_of(it)];
            }
            for (const auto* it = parent.first_child(); it != parent.after(); it = it->after()) {
                ranks[document_.index_of(*it)].from_last = counts[type_of(it)]--;
            }
        }
    }
    return ranks[document_.index_of(element)];
}

std::string Selector::key() const {
    const Compound& subject = compounds_.back();
    for (const AttributeTest& test : subject.attributes) {
        if (test.ignores_case) {
            continue;
        }
        if (test.name == "id" && test.relation == Relation::equal) {
            return std::string("#").append(test.value);
        }
        if (test.name == "class" && test.relation == Relation::word) {
            return std::string(".").append(test.value);
        }
    }
    return subject.type.empty() ? "*" : subject.type;
}

bool Selector::AttributeTest::passes(std::string_view actual) const {
    switch (relation) {
    case Relation::present:
        return true;
    case Relation::equal:
        return actual == value;
    case Relation::word:
        return has_word(actual, value);
    case Relation::language:
        return actual == value || (actual.starts_with(value) && actual[value.size()] == '-');
    case Relation::prefix:
        return !value.empty() && actual.starts_with(value);
    case Relation::suffix:
        return !value.empty() && actual.ends_with(value);
    case Relation::substring:
        return !value.empty() && actual.find(value) != std::string_view::npos;
    }
    return false;
}

bool Selector::PseudoClass::matches(const Element& element, Matching& matching) const {
    matching.tally.add(4);
    const auto is_matched = [&](const Selector& argument) {
        return kind == Kind::has ? argument.matches_after(element, matching)
                                 : argument.matches(element, matching);
    };
    switch (kind) {
    case Kind::never:
        break;
    case Kind::root:
        return element.parent() == nullptr;
    case Kind::empty:
        return element.descendants == 0 && element.node.text().empty();
    case Kind::link:
        return element.local_name() == "a";
    case Kind::anchor:
        return &element == matching.anchor;
    case Kind::nth: {
        const Matching::Rank rank = matching.rank_of(element, counts_type);
        const double beyond = (counts_back ? rank.from_last : rank.from_first) - offset;
        return beyond == 0 || (beyond * step > 0 && std::fmod(beyond, step) == 0);
    }
    case Kind::any_of:
    case Kind::has:
        return std::ranges::any_of(arguments, is_matched);
    case Kind::none_of:
        return std::ranges::none_of(arguments, is_matched);
    }
    return false;
}

bool Selector::Compound::matches(const Element& element, Matching& matching) const {
    matching.tally.add(4);
    if (!type.empty() && type != element.local_name()) {
        return false;
    }
    const auto has_attribute = [&](const AttributeTest& test) {
        const pugi::xml_attribute attribute = element.node.find_attribute([&](auto candidate) {
            matching.tally.add(4);
            return test.name == candidate.name();
        });
        const std::string_view actual = attribute.value();
        matching.tally.add(actual.size() / 2);
        return attribute &&
               (test.ignores_case ? test.passes(lowercase(actual)) : test.passes(actual));
    };
    return std::ranges::all_of(attributes, has_attribute) &&
           std::ranges::all_of(pseudo_classes, [&](const PseudoClass& test) {
               return test.matches(element, matching);
           });
}

bool Selector::matches(const Element& element, Matching& matching) const {
    return match(compounds_.size() - 1, element, matching) == Outcome::match;
}

// For a relative selector: whether it finds anything within the anchor, or among its later
// siblings.
bool Selector::matches_after(const Element& anchor, Matching& matching) const {
    const bool looks_aside =
        compounds_[1].combinator >= Combinator::later_sibling && anchor.parent() != nullptr;
    const Element* const outer = std::exchange(matching.anchor, &anchor);
    const bool is_found =
        std::any_of(anchor.first_child(), looks_aside ? anchor.parent()->after() : anchor.after(),
                    [&](const Element& later) { return matches(later, matching); });
    matching.anchor = outer;
    return is_found;
}

// If a search runs out of ancestors, a search from any higher element would too. Outcome::not_above
// stops those, which keeps "g g g g path" from trying every way of choosing its groups.
Selector::Outcome Selector::match(std::size_t compound, const Element& element,
                                  Matching& matching) const {
    if (!compounds_[compound].matches(element, matching)) {
        return Outcome::not_here;
    }
    if (compound == 0) {
        return Outcome::match;
    }
    const Combinator combinator = compounds_[compound].combinator;
    const bool goes_up = combinator <= Combinator::child;
    const bool takes_one_step =
        combinator == Combinator::child || combinator == Combinator::next_sibling;
    const auto next = [&](const Element& from) {
        return goes_up ? from.parent() : previous_sibling(from, matching.tally);
    };
    for (const Element* other = next(element); other != nullptr; other = next(*other)) {
        const Outcome outcome = match(compound - 1, *other, matching);
        if (outcome != Outcome::not_here || takes_one_step) {
            return outcome;
        }
    }
    return goes_up ? Outcome::not_above : Outcome::not_here;
}

}  // namespace plotd::svg
