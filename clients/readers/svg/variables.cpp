#include "plotd/clients/readers/svg/variables.hpp"

#include <fmt/format.h>

#include "plotd/clients/readers/svg/scanner.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd::svg {
namespace {

constexpr std::string_view var_opening = "var(";

// A byte of a value may become a number of a list, or part of a path's node.
constexpr std::uint64_t steps_for_a_byte = 16;

}  // namespace

bool has_variable(std::string_view value) {
    constexpr std::size_t letters = var_opening.size() - 1;
    for (std::size_t at = value.find('(', letters); at != std::string_view::npos;
         at = value.find('(', at + 1)) {
        if (is_keyword(value.substr(at - letters, var_opening.size()), var_opening)) {
            return true;
        }
    }
    return false;
}

Variables::Variables(std::span<const Declaration> declarations,
                     std::shared_ptr<const Variables> outer, const Budget& budget)
    : outer_(std::move(outer)), budget_(budget) {
    for (const Declaration& declaration : declarations) {
        if (!is_custom_property(declaration)) {
            continue;
        }
        budget_.spend(sizeof(Entry) + declaration.name.size() + declaration.value.size());
        const std::string name(declaration.name);
        if (is_keyword(declaration.value, "inherit") || is_keyword(declaration.value, "unset")) {
            entries_.erase(name);
        } else if (is_keyword(declaration.value, "initial")) {
            entries_[name] = {.state = Entry::State::resolved};
        } else {
            entries_[name] = {std::string(declaration.value)};
        }
    }
}

std::optional<std::string> Variables::substitute(std::string_view value,
                                                 const Variables* variables) {
    OpenEntries open;
    return substitute(value, variables, open);
}

// A fallback is read where it stands, so that nested ones take one pass and no recursion.
std::optional<std::string> Variables::substitute(std::string_view value, const Variables* variables,
                                                 OpenEntries& open) {
    std::string result;
    std::vector<bool> brackets;  // those that are open; true for one that holds a fallback
    for (Scanner in(value); !in.at_end();) {
        if (!is_keyword(in.rest().substr(0, var_opening.size()), var_opening)) {
            const char c = in.take();
            const bool closes = c == ')' && !brackets.empty();
            result += closes && brackets.back() ? ' ' : c;
            if (closes) {
                brackets.pop_back();
            } else if (c == '(') {
                brackets.push_back(false);
            }
            continue;
        }
        in = Scanner(in.rest().substr(var_opening.size()));
        in.skip_spaces();
        const std::string_view name = in.word();
        in.skip_spaces();
        if (const std::string* const found = variables ? variables->find(name, open) : nullptr) {
            variables->budget_.spend(steps_for_a_byte * (found->size() + 1));
            // The space keeps a value apart from what follows: var(--n)px is no length.
            result.append(*found).append(" ");
            std::string_view rest = in.rest();
            take_through(rest, ")");
            in = Scanner(rest);
        } else if (in.take(',')) {
            in.skip_spaces();
            brackets.push_back(true);
        } else {
            return std::nullopt;
        }
    }
    return std::string(trim(result));
}

const std::string* Variables::find(std::string_view name, OpenEntries& open) const {
    for (const Variables* scope = this; scope != nullptr; scope = scope->outer_.get()) {
        budget_.spend(8);
        if (const auto found = scope->entries_.find(name); found != scope->entries_.end()) {
            return scope->resolve(found->second, open);
        }
    }
    return nullptr;
}

// No property in a cycle has a value, even if it has a fallback.
const std::string* Variables::resolve(Entry& entry, OpenEntries& open) const {
    if (entry.state == Entry::State::open) {
        budget_.spend(open.size());
        std::for_each(std::ranges::find(open, &entry), open.end(),
                      [](Entry* each) { each->is_in_cycle = true; });
        return nullptr;
    }
    if (entry.state == Entry::State::declared) {
        if (open.size() >= max_svg_nesting) {
            throw Error(fmt::format("var() passes the SVG nesting limit of {}", max_svg_nesting));
        }
        entry.state = Entry::State::open;
        open.push_back(&entry);
        std::optional<std::string> value = substitute(*entry.value, this, open);
        open.pop_back();
        entry.value = entry.is_in_cycle ? std::nullopt : std::move(value);
        entry.state = Entry::State::resolved;
    }
    return entry.value ? &*entry.value : nullptr;
}

}  // namespace plotd::svg
