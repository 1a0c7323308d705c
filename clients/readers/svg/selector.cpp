#include "plotd/clients/readers/svg/selector.hpp"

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

}  // namespace

class Selector::Parser {
public:
    explicit Parser(std::string_view text) : in_(trim(text)) {}

    std::optional<Selector> run() {
        bool is_child = false;
        do {
            if (!read_compound(selector_.compounds_.emplace_back(Compound{is_child}))) {
                return std::nullopt;
            }
            const bool is_spaced = in_.skip_spaces();
            is_child = in_.take('>');
            in_.skip_spaces();
            if (!is_spaced && !is_child && !in_.at_end()) {
                return std::nullopt;
            }
        } while (is_child || !in_.at_end());
        return std::move(selector_);
    }

private:
    bool read_compound(Compound& compound) {
        const char* const start = in_.position();
        if (!in_.take('*')) {
            compound.type = in_.word();
            selector_.specificity_[2] += compound.type.empty() ? 0 : 1;
        }
        while (true) {
            const bool is_id = in_.take('#');
            bool is_valid = false;
            if (is_id || in_.take('.')) {
                compound.attributes.push_back(
                    {is_id ? "id" : "class", is_id ? Relation::equal : Relation::word, in_.word()});
                is_valid = !compound.attributes.back().value.empty();
            } else if (in_.take('[')) {
                is_valid = read_attribute_test(compound.attributes.emplace_back());
            } else if (in_.take(':')) {
                is_valid = read_pseudo_class(compound.pseudo_classes.emplace_back());
            } else {
                return in_.position() != start;
            }
            if (!is_valid) {
                return false;
            }
            ++selector_.specificity_[is_id ? 0 : 1];
        }
    }

    bool read_attribute_test(AttributeTest& test) {
        in_.skip_spaces();
        test.name = in_.word();
        in_.skip_spaces();
        if (in_.take(']')) {
            return !test.name.empty();
        }
        test.relation = read_relation();
        if (!in_.take('=')) {
            return false;
        }
        in_.skip_spaces();
        if (const char mark = in_.peek(); in_.take('"') || in_.take('\'')) {
            test.value = in_.take_while([&](char c) { return c != mark; });
            in_.take();
        } else {
            test.value = in_.word();
        }
        in_.skip_spaces();
        return in_.take(']');
    }

    Relation read_relation() {
        constexpr std::array<std::pair<char, Relation>, 5> signs{{
            {'~', Relation::word},
            {'|', Relation::language},
            {'^', Relation::prefix},
            {'$', Relation::suffix},
            {'*', Relation::substring},
        }};
        for (const auto& [sign, relation] : signs) {
            if (in_.take(sign)) {
                return relation;
            }
        }
        return Relation::equal;
    }

    bool read_pseudo_class(PseudoClass& pseudo_class) {
        constexpr std::array<std::pair<std::string_view, PseudoClass>, 7> names{{
            {"root", PseudoClass::root},
            {"first-child", PseudoClass::first_child},
            {"last-child", PseudoClass::last_child},
            {"hover", PseudoClass::interactive},
            {"active", PseudoClass::interactive},
            {"focus", PseudoClass::interactive},
            {"visited", PseudoClass::interactive},
        }};
        const std::string_view word = in_.word();
        for (const auto& [name, meaning] : names) {
            if (is_keyword(word, name)) {
                pseudo_class = meaning;
                return true;
            }
        }
        return false;
    }

    Scanner in_;
    Selector selector_;
};

std::optional<Selector> Selector::parse(std::string_view text) {
    return Parser(text).run();
}

std::string Selector::key() const {
    const Compound& subject = compounds_.back();
    for (const AttributeTest& test : subject.attributes) {
        if (test.name == "id" && test.relation == Relation::equal) {
            return std::string("#").append(test.value);
        }
        if (test.name == "class" && test.relation == Relation::word) {
            return std::string(".").append(test.value);
        }
    }
    return std::string(subject.type.empty() ? "*" : subject.type);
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

bool Selector::Compound::matches(const Element& element, std::size_t& steps) const {
    steps += 1 + pseudo_classes.size();
    if (!type.empty() && type != element.local_name()) {
        return false;
    }
    const auto has_attribute = [&](const AttributeTest& test) {
        const pugi::xml_attribute attribute = element.node.find_attribute([&](auto candidate) {
            ++steps;
            return test.name == candidate.name();
        });
        const std::string_view actual = attribute.value();
        steps += actual.size() / 8;
        return attribute && test.passes(actual);
    };
    const Element* const parent = element.parent();
    const auto is_in_class = [&](PseudoClass pseudo_class) {
        if (parent == nullptr) {
            return pseudo_class != PseudoClass::interactive;
        }
        return (pseudo_class == PseudoClass::first_child && parent->first_child() == &element) ||
               (pseudo_class == PseudoClass::last_child && parent->after() == element.after());
    };
    return std::ranges::all_of(attributes, has_attribute) &&
           std::ranges::all_of(pseudo_classes, is_in_class);
}

bool Selector::matches(const Element& element, std::size_t& steps) const {
    return match(compounds_.size() - 1, element, steps) == Outcome::match;
}

// A search that has run out of ancestors would do so from any higher start as well. Saying so keeps
// "g g g g path" from trying every way of choosing its groups.
Selector::Outcome Selector::match(std::size_t compound, const Element& element,
                                  std::size_t& steps) const {
    if (!compounds_[compound].matches(element, steps)) {
        return Outcome::not_here;
    }
    if (compound == 0) {
        return Outcome::match;
    }
    for (const Element* above = element.parent(); above != nullptr; above = above->parent()) {
        const Outcome outcome = match(compound - 1, *above, steps);
        if (outcome != Outcome::not_here || compounds_[compound].is_child) {
            return outcome;
        }
    }
    return Outcome::not_above;
}

}  // namespace plotd::svg
