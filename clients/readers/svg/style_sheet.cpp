#include "plotd/clients/readers/svg/style_sheet.hpp"

#include <map>
#include <unordered_map>

#include "plotd/clients/readers/svg/scanner.hpp"
#include "plotd/clients/readers/svg/selector.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::svg {
namespace {

constexpr std::string_view unsupported_rule = "CSS rules of an unsupported form are ignored";

// The drawing is what a viewer shows on a screen.
bool is_for_screens(std::string_view media) {
    return trim(media).empty() ||
           std::ranges::any_of(split(media, ','), [](std::string_view query) {
               return is_keyword(trim(query), "screen") || is_keyword(trim(query), "all");
           });
}

std::string text_of(const Element& style) {
    std::string text;
    for (const pugi::xml_node child : style.node.children()) {
        if (child.type() == pugi::node_pcdata || child.type() == pugi::node_cdata) {
            text += child.value();
        }
    }
    return without_comments(text);
}

// Such a rule shows nothing in a picture at rest.
bool awaits_user(std::string_view selector) {
    return std::ranges::any_of(
        std::array{":hover", ":focus", ":active", ":target"},
        [&](const char* state) { return selector.find(state) != selector.npos; });
}

bool gives_stroke(const Declaration& declaration) {
    return is_keyword(declaration.name, "stroke") && !is_keyword(declaration.value, "none");
}

class Rules {
public:
    Rules(const Budget& budget, Warnings& warnings) : tally_(budget), warnings_(warnings) {}

    bool empty() const { return rules_.empty(); }
    bool has_unread_strokes() const { return has_unread_strokes_; }

    void read(std::string_view css, const char* where, bool is_nested = false) {
        while (!(css = trim(css)).empty()) {
            const bool is_at_rule = css.starts_with('@');
            const std::size_t end = find_unnested(css, is_at_rule ? "{;" : "{");
            const std::string_view prelude = css.substr(0, end);
            const bool has_block = css.substr(end).starts_with('{');
            css.remove_prefix(std::min(end + 1, css.size()));
            const std::string_view block = has_block ? take_through(css, "}") : "";
            if (is_at_rule) {
                read_at_rule(prelude.substr(1), block, where, is_nested);
            } else {
                read_rule(prelude, block, where);
            }
        }
    }

    // Puts the rules in the order of the cascade, so that their numbers sort matches.
    void index() {
        std::ranges::stable_sort(rules_, {},
                                 [](const Rule& rule) { return rule.selector.specificity(); });
        for (std::size_t number = 0; number < rules_.size(); ++number) {
            by_key_[rules_[number].selector.key()].push_back(number);
        }
    }

    // Matching costs rules times elements, which a small file could make last for hours.
    void match(const Element& element, std::vector<std::size_t>& matches) {
        matches.clear();
        const auto try_key = [&](std::string_view sign, std::string_view name) {
            const auto found = by_key_.find(std::string(sign).append(name));
            if (found == by_key_.end()) {
                return;
            }
            for (const std::size_t number : found->second) {
                std::size_t steps = 0;
                if (rules_[number].selector.matches(element, steps)) {
                    matches.push_back(number);
                    steps += sizeof(number);
                }
                tally_.add(4 * steps);
            }
        };
        try_key("*", "");
        try_key("", element.local_name());
        try_key("#", element.node.attribute("id").value());
        for (Scanner in(element.node.attribute("class").value()); !in.finish();) {
            try_key(".", in.take_while([](char c) { return !is_space(c); }));
        }
        std::ranges::sort(matches);
    }

    std::vector<Declaration> declarations(std::span<const std::size_t> matches) {
        std::vector<Declaration> list;
        for (const std::size_t number : matches) {
            const std::vector<Declaration>& block = blocks_[rules_[number].block];
            tally_.add(2 * (block.size() + 1) * sizeof(Declaration));
            list.insert(list.end(), block.begin(), block.end());
        }
        return list;
    }

private:
    struct Rule {
        Selector selector;
        std::size_t block;
    };

    void read_rule(std::string_view selectors, std::string_view block, const char* where) {
        parse_declarations(block, blocks_.emplace_back());
        const bool has_strokes = std::ranges::any_of(blocks_.back(), gives_stroke);
        while (!selectors.empty()) {
            const std::string_view text = take_through(selectors, ",");
            if (std::optional<Selector> selector = Selector::parse(text)) {
                rules_.push_back({std::move(*selector), blocks_.size() - 1});
            } else {
                warnings_.add(unsupported_rule, where);
                has_unread_strokes_ |= has_strokes && !awaits_user(text);
            }
        }
    }

    void read_at_rule(std::string_view prelude, std::string_view block, const char* where,
                      bool is_nested) {
        Scanner in(prelude);
        const std::string name = lowercase(in.word());
        if (name == "import") {
            warnings_.add(external_file, where);
            has_unread_strokes_ |= lowercase(prelude).find("font") == std::string::npos;
        } else if (name == "media" && !is_nested && is_for_screens(in.rest())) {
            read(block, where, true);
        } else if (name != "font-face" && name != "charset" && name != "namespace") {
            warnings_.add(unsupported_rule, where);
            has_unread_strokes_ |=
                (name == "layer" || name == "supports") && block.find("stroke") != block.npos;
        }
    }

    Tally tally_;
    Warnings& warnings_;
    std::vector<Rule> rules_;
    std::vector<std::vector<Declaration>> blocks_;
    std::unordered_map<std::string, std::vector<std::size_t>> by_key_;
    bool has_unread_strokes_ = false;
};

}  // namespace

StyleSheet::StyleSheet(const Document& document, const Source& source, Warnings& warnings)
    : document_(document) {
    Rules rules(source.budget(), warnings);
    for (const Element& element : document.elements()) {
        if (element.tag != Tag::style) {
            continue;
        }
        const std::string_view type = trim(element.node.attribute("type").value());
        if ((type.empty() || is_keyword(type, "text/css")) &&
            is_for_screens(element.node.attribute("media").value())) {
            rules.read(texts_.emplace_back(text_of(element)), element.where());
        } else {
            warnings.add(unsupported_rule, element.where());
        }
    }
    has_unread_strokes_ = rules.has_unread_strokes() || document.links_style_sheet();
    if (rules.empty()) {
        return;
    }
    rules.index();
    std::map<std::vector<std::size_t>, std::uint32_t> list_of_matches;
    std::vector<std::size_t> matches;
    for (const Element& element : document.elements()) {
        rules.match(element, matches);
        const auto [entry, is_new] = list_of_matches.try_emplace(matches, lists_.size());
        if (is_new) {
            lists_.push_back(rules.declarations(matches));
        }
        list_of_element_.push_back(entry->second);
    }
}

}  // namespace plotd::svg
