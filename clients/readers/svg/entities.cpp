#include "plotd/clients/readers/svg/entities.hpp"

#include <fmt/format.h>

#include <unordered_map>

#include "plotd/clients/readers/svg/scanner.hpp"
#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd::svg {
namespace {

bool is_quote(char c) {
    return c == '"' || c == '\'';
}

bool is_name_character(char c) {
    return is_letter(c) || is_digit(c) || c == '_' || c == '-' || c == '.' || c == ':' ||
           (c & 0x80) != 0;
}

bool is_predefined(std::string_view name) {
    return name == "amp" || name == "lt" || name == "gt" || name == "quot" || name == "apos";
}

// The length of `text` up to the end of `ending`, or all of it: the parser reports what is cut off.
std::size_t length_through(std::string_view text, std::string_view ending, std::size_t from) {
    const std::size_t found = text.find(ending, from);
    return found == std::string_view::npos ? text.size() : found + ending.size();
}

// The length of the comment, CDATA section or processing instruction that `text` starts with, or 0.
std::size_t verbatim_length(std::string_view text) {
    if (text.starts_with("<!--")) {
        return length_through(text, "-->", 4);
    }
    if (text.starts_with("<![CDATA[")) {
        return length_through(text, "]]>", 9);
    }
    return text.starts_with("<?") ? length_through(text, "?>", 2) : 0;
}

// A DOCTYPE counts as ending at its '[', so that the declarations within follow as markup.
std::size_t declaration_length(std::string_view text) {
    std::size_t length = 0;
    while (length < text.size() && text[length] != '>' && text[length] != '[') {
        length = is_quote(text[length]) ? length_through(text, text.substr(length, 1), length + 1)
                                        : length + 1;
    }
    return length;
}

class Expander {
public:
    Expander(std::string_view file, const std::string& name, const Budget& budget)
        : file_(file), name_(name), tally_(budget) {}

    ExpandedText run() {
        result_.text.reserve(file_.size());
        copy_markup(file_);
        return std::move(result_);
    }

private:
    struct Entity {
        std::optional<std::string> value;  // unset for an external one
        bool is_open = false;
    };

    void copy(std::string_view& text, std::size_t length) {
        result_.text += text.substr(0, length);
        text.remove_prefix(std::min(length, text.size()));
    }

    void copy_markup(std::string_view text) {
        bool in_tag = false;
        while (!text.empty()) {
            const char next = text.front();
            if (next == '&') {
                replace_reference(text, false);
            } else if (in_tag && is_quote(next)) {
                const std::size_t end = std::min(text.find(next, 1), text.size()) - 1;
                copy(text, 1);
                copy_attribute(text.substr(0, end));
                text.remove_prefix(end);
                copy(text, 1);
            } else if (const std::size_t length = next == '<' ? verbatim_length(text) : 0) {
                copy(text, length);
            } else if (text.starts_with("<!")) {
                const std::string_view declaration = text.substr(0, declaration_length(text));
                declare(declaration);
                copy(text, declaration.size());
            } else {
                in_tag = next == '<' || (in_tag && next != '>');
                copy(text, text.find_first_of("&<>\"'", 1));
            }
        }
    }

    void copy_attribute(std::string_view text) {
        while (!text.empty()) {
            if (text.front() == '&') {
                replace_reference(text, true);
            } else if (is_quote(text.front())) {
                // A quote from an entity must not end the attribute that uses it.
                result_.text += text.front() == '"' ? "&quot;" : "&apos;";
                text.remove_prefix(1);
            } else {
                copy(text, depth_ == 0 ? text.find('&') : text.find_first_of("&\"'"));
            }
        }
    }

    void declare(std::string_view declaration) {
        constexpr std::string_view opening = "<!ENTITY";
        if (depth_ > 0 || !declaration.starts_with(opening)) {
            return;
        }
        Scanner in(declaration.substr(opening.size()));
        in.skip_spaces();
        const std::string_view name = in.take_while(is_name_character);
        in.skip_spaces();
        Entity entity;
        if (const char mark = in.take(); is_quote(mark)) {
            entity.value = in.take_while([&](char c) { return c != mark; });
            std::ranges::replace_if(*entity.value, is_space, ' ');
        }
        entities_.try_emplace(name, std::move(entity));
    }

    void replace_reference(std::string_view& text, bool in_attribute) {
        Scanner in(text.substr(1));
        const std::string_view name = in.take_while(is_name_character);
        if (name.empty() || !in.take(';') || is_predefined(name)) {
            copy(text, 1);
            return;
        }
        if (depth_ == 0) {
            reference_ = text.data();
        }
        text = in.rest();
        const auto found = entities_.find(name);
        if (found == entities_.end()) {
            fail(fmt::format("the entity {} is not declared", quote(name)));
        }
        Entity& entity = found->second;
        if (!entity.value) {
            result_.external_references.push_back(result_.text.size());
            return;
        }
        check_limits(name, entity);
        entity.is_open = true;
        ++depth_;
        if (in_attribute) {
            copy_attribute(*entity.value);
        } else {
            copy_markup(*entity.value);
        }
        --depth_;
        entity.is_open = false;
    }

    void check_limits(std::string_view name, const Entity& entity) {
        if (entity.is_open || depth_ >= max_svg_nesting) {
            fail(fmt::format("the entity {} {}passes the SVG nesting limit of {}", quote(name),
                             entity.is_open ? "refers to itself, and so " : "", max_svg_nesting));
        }
        try {
            tally_.add(16 + 6 * entity.value->size());
        } catch (const OverBudget& error) {
            fail(error.what());
        }
    }

    [[noreturn]] void fail(std::string_view cause) const {
        const auto line = std::count(file_.data(), reference_, '\n') + 1;
        throw Error(fmt::format("{}:{}: {}", name_, line, cause));
    }

    std::string_view file_;
    const std::string& name_;
    Tally tally_;
    std::unordered_map<std::string_view, Entity> entities_;
    ExpandedText result_;
    const char* reference_ = nullptr;  // the one in the file that is being expanded
    std::size_t depth_ = 0;
};

// Most files have none, and are not copied.
bool may_use_entities(std::string_view text) {
    for (std::size_t at = text.find('&'); at != std::string_view::npos;
         at = text.find('&', at + 1)) {
        const std::string_view name = Scanner(text.substr(at + 1)).take_while(is_name_character);
        if (!name.empty() && !is_predefined(name)) {
            return true;
        }
    }
    return false;
}

}  // namespace

ExpandedText expand_entities(std::string text, const std::string& name, const Budget& budget) {
    if (!may_use_entities(text)) {
        return {std::move(text), {}};
    }
    return Expander(text, name, budget).run();
}

}  // namespace plotd::svg
