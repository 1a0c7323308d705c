// Reads the text of a CSS selector.

#include <charconv>

#include "plotd/clients/readers/svg/css.hpp"
#include "plotd/clients/readers/svg/scanner.hpp"
#include "plotd/clients/readers/svg/selector.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd::svg {

class Selector::Parser {
public:
    // `depth` counts the compounds that the selector follows or stands in.
    Parser(std::string_view text, std::size_t depth) : in_(trim(text)), depth_(depth) {}

    // An argument of :has() is relative, and starts from the element that is being tried.
    std::optional<Selector> run(bool is_relative) {
        Combinator combinator = Combinator::descendant;
        if (is_relative) {
            selector_.compounds_.push_back({.pseudo_classes = {{PseudoClass::Kind::anchor}}});
            combinator = read_combinator();
        }
        do {
            if (++depth_ > max_svg_nesting ||
                !read_compound(selector_.compounds_.emplace_back(Compound{combinator}))) {
                return std::nullopt;
            }
            const char* const end = in_.position();
            combinator = read_combinator();
            if (in_.position() == end && !in_.at_end()) {
                return std::nullopt;
            }
        } while (combinator != Combinator::descendant || !in_.at_end());
        return std::move(selector_);
    }

private:
    using Kind = PseudoClass::Kind;

    Combinator read_combinator() {
        in_.skip_spaces();
        Combinator combinator = Combinator::descendant;
        if (in_.take('>')) {
            combinator = Combinator::child;
        } else if (in_.take('+')) {
            combinator = Combinator::next_sibling;
        } else if (in_.take('~')) {
            combinator = Combinator::later_sibling;
        }
        in_.skip_spaces();
        return combinator;
    }

    // With its escapes, as in `.w-1\/2` or `#\31 st`.
    std::string read_name() {
        std::string name(in_.word());
        while (in_.take('\\')) {
            const std::string_view digits = in_.rest().substr(0, 6);
            unsigned char code = 0;
            const auto [end, fault] =
                std::from_chars(digits.data(), digits.data() + digits.size(), code, 16);
            if (fault == std::errc()) {
                in_ = Scanner(in_.rest().substr(end - digits.data()));
                in_.take(' ');
            }
            name += fault == std::errc() ? static_cast<char>(code) : in_.take();
            name += in_.word();
        }
        return name;
    }

    bool read_compound(Compound& compound) {
        const char* const start = in_.position();
        do {  // a namespace is not told from another
            compound.type = in_.take('*') ? "" : read_name();
        } while (in_.take('|'));
        if (!compound.type.empty()) {
            ++selector_.specificity_[2];
        }
        while (true) {
            const bool is_id = in_.take('#');
            bool is_valid = false;
            if (is_id || in_.take('.')) {
                compound.attributes.push_back({is_id ? "id" : "class",
                                               is_id ? Relation::equal : Relation::word,
                                               read_name()});
                is_valid = !compound.attributes.back().value.empty();
                ++selector_.specificity_[is_id ? 0 : 1];
            } else if (in_.take('[')) {
                is_valid = read_attribute_test(compound.attributes.emplace_back());
                ++selector_.specificity_[1];
            } else if (in_.take(':')) {
                is_valid = read_pseudo_class(compound.pseudo_classes);
            } else {
                return in_.position() != start;
            }
            if (!is_valid) {
                return false;
            }
        }
    }

    bool read_attribute_test(AttributeTest& test) {
        in_.skip_spaces();
        test.name = read_name();
        if (!in_.rest().starts_with("|=") && in_.take('|')) {
            test.name += ':' + read_name();
        }
        in_.skip_spaces();
        if (in_.take(']')) {
            return !test.name.empty();
        }
        const bool has_sign = std::string_view("~|^$*").find(in_.peek()) != std::string_view::npos;
        test.relation = has_sign ? static_cast<Relation>(in_.take()) : Relation::equal;
        if (!in_.take('=')) {
            return false;
        }
        in_.skip_spaces();
        if (const char mark = in_.peek(); in_.take('"') || in_.take('\'')) {
            test.value = in_.take_while([&](char c) { return c != mark; });
            in_.take();
        } else {
            test.value = read_name();
        }
        in_.skip_spaces();
        test.ignores_case = is_keyword(in_.word(), "i");
        test.value = test.ignores_case ? lowercase(test.value) : test.value;
        in_.skip_spaces();
        return in_.take(']');
    }

    // Any other, such as :hover or ::before, matches nothing in a picture at rest.
    bool read_pseudo_class(std::vector<PseudoClass>& tests) {
        in_.take(':');
        const std::string name = lowercase(in_.word());
        std::string_view arguments;
        if (in_.take('(')) {
            std::string_view rest = in_.rest();
            arguments = take_through(rest, ")");
            in_ = Scanner(rest);
        }
        PseudoClass& test = tests.emplace_back();
        if (name == "is" || name == "where" || name == "not" || name == "has") {
            test.kind = name == "not" ? Kind::none_of : (name == "has" ? Kind::has : Kind::any_of);
            return read_arguments(arguments, name != "where", test);
        }
        ++selector_.specificity_[1];
        if (name.ends_with("-child") || name.ends_with("-of-type")) {
            test = {.kind = Kind::nth,
                    .counts_back = name.find("last") != std::string::npos,
                    .counts_type = name.ends_with("type")};
            if (name.starts_with("only")) {
                tests.push_back({.kind = Kind::nth,
                                 .counts_back = true,
                                 .counts_type = name.ends_with("type")});
            }
            return !name.starts_with("nth") || read_series(lowercase(arguments), tests.back());
        }
        if (name == "root" || name == "scope") {
            test.kind = Kind::root;
        } else if (name == "link" || name == "any-link") {
            test.kind = Kind::link;
        } else if (name == "empty") {
            test.kind = Kind::empty;
        }
        return !name.empty();
    }

    bool read_arguments(std::string_view list, bool counts, PseudoClass& test) {
        constexpr std::size_t compounds_for_a_level = 32;  // each level reads its text again
        Specificity highest{};
        while (!list.empty()) {
            std::optional<Selector> argument =
                Parser(take_through(list, ","), depth_ + compounds_for_a_level)
                    .run(test.kind == Kind::has);
            if (!argument) {
                return false;
            }
            highest = std::max(highest, argument->specificity_);
            test.arguments.push_back(std::move(*argument));
        }
        for (std::size_t i = 0; counts && i < highest.size(); ++i) {
            selector_.specificity_[i] += highest[i];
        }
        return true;
    }

    // "2n + 1", "-n+3", "4", "odd" or "even".
    static bool read_series(std::string text, PseudoClass& test) {
        std::erase_if(text, is_space);
        Scanner in(text == "odd" ? "2n+1" : (text == "even" ? "2n" : std::string_view(text)));
        if (text.find('n') != std::string::npos || text == "odd") {
            const std::optional<double> step = in.number();
            test.step = step ? *step : (in.take('-') ? -1 : 1);
            in.take('+');
            if (!in.take('n')) {
                return false;
            }
        }
        test.offset = in.number().value_or(0);
        return in.at_end();
    }

    Scanner in_;
    std::size_t depth_;
    Selector selector_;
};

std::optional<Selector> Selector::parse(std::string_view text) {
    return Parser(text, 0).run(false);
}

}  // namespace plotd::svg
