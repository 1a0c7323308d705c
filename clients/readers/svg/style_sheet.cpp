#include "plotd/clients/readers/svg/style_sheet.hpp"

#include <map>
#include <unordered_map>

#include "plotd/clients/readers/svg/properties.hpp"
#include "plotd/clients/readers/svg/scanner.hpp"
#include "plotd/clients/readers/svg/selector.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd::svg {
namespace {

std::string text_of(const Element& style) {
    std::string text;
    for (const pugi::xml_node child : style.node.children()) {
        if (child.type() == pugi::node_pcdata || child.type() == pugi::node_cdata) {
            text += child.value();
        }
    }
    return without_comments(text);
}

// Whether any of the text's words is a property that bears on a plot.
bool names_property(std::string_view css) {
    for (Scanner in(css); !in.at_end(); in.take()) {
        const std::string_view word = in.word();
        in.skip_spaces();
        if (in.peek() == ':' && (word.starts_with("--") || is_known_property(word))) {
            return true;
        }
    }
    return false;
}

// "min-width: 600px", "width < 600px" or "prefers-color-scheme: dark", in lower case.
bool has_feature(std::string_view feature) {
    constexpr Dimensions window{1280, 800};
    Scanner in(trim(feature));
    const std::string_view name = in.word();
    const std::string_view sign = trim(
        in.take_while([](char c) { return is_space(c) || c == ':' || (c >= '<' && c <= '>'); }));
    const std::string_view value = in.rest();
    if (const std::optional<double> limit = parse_length(value, Axis::x, {});
        limit && (name.ends_with("width") || name.ends_with("height"))) {
        const double side = name.ends_with("width") ? window.width : window.height;
        return name.starts_with("min-") || sign.starts_with('>') ? side >= *limit : side <= *limit;
    }
    return value == "light" || value == "landscape" || value == "no-preference" ||
           value == "hover" || value == "fine" || name == "color";
}

bool query_holds(std::string_view query) {
    bool is_negated = false;
    bool holds = true;
    bool is_alternative = false;
    while (!(query = trim(query)).empty()) {
        const bool is_feature = query.starts_with('(');
        query = without_prefix(query, "(");
        const std::string_view term = take_through(query, is_feature ? ")" : " \t\r\n");
        if (term == "not") {
            is_negated = true;
        } else if (term == "and" || term == "or") {
            is_alternative = term == "or";
        } else if (term != "only") {
            const bool passes = is_feature ? has_feature(term) : term == "screen" || term == "all";
            holds = is_alternative ? holds || passes : holds && passes;
        }
    }
    return holds != is_negated;
}

// Whether an @media rule holds in a browser on a desktop screen, with a light theme.
bool is_for_viewer(std::string_view media) {
    const std::string queries = lowercase(media);
    return std::ranges::any_of(split(queries, ','), query_holds);
}

// For @supports. That browser knows every property.
bool is_supported(std::string_view condition) {
    return !is_keyword(Scanner(trim(condition)).word(), "not");
}

class Rules {
public:
    Rules(const Document& document, Warnings& warnings)
        : matching_(document), warnings_(warnings) {}

    bool empty() const { return rules_.empty(); }
    bool imports_rules() const { return imports_rules_; }

    // Where a run of rules stands.
    struct Place {
        const char* where;
        std::size_t layer = SIZE_MAX;  // rules outside all layers are the strongest
        std::size_t depth = 0;
    };

    void read(std::string_view css, const Place& place) {
        matching_.tally.add(css.size());
        while (!(css = trim(css)).empty()) {
            const bool is_at_rule = css.starts_with('@');
            const std::size_t end = find_unnested(css, is_at_rule ? "{;" : "{");
            const std::string_view prelude = css.substr(0, end);
            const bool has_block = css.substr(end).starts_with('{');
            css.remove_prefix(std::min(end + 1, css.size()));
            const std::string_view block = has_block ? take_through(css, "}") : "";
            if (is_at_rule) {
                read_at_rule(prelude.substr(1), block, place);
            } else {
                read_rule(prelude, block, place);
            }
        }
    }

    // Puts the rules in the order of the cascade, so that their numbers sort matches.
    void index() {
        std::ranges::stable_sort(rules_, {}, [](const Rule& rule) {
            return std::pair(rule.layer, rule.selector.specificity());
        });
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
                if (rules_[number].selector.matches(element, matching_)) {
                    matches.push_back(number);
                    matching_.tally.add(4 * sizeof(number));
                }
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
            matching_.tally.add(2 * (block.size() + 1) * sizeof(Declaration));
            list.insert(list.end(), block.begin(), block.end());
        }
        return list;
    }

private:
    struct Rule {
        Selector selector;
        std::size_t block;
        std::size_t layer;
    };

    void read_rule(std::string_view selectors, std::string_view block, const Place& place) {
        if (const std::size_t nested = find_unnested(block, "{"); nested < block.size()) {
            leave_out(block.substr(nested), place);
        }
        parse_declarations(block, blocks_.emplace_back());
        while (!selectors.empty()) {
            const std::string_view text = take_through(selectors, ",");
            if (std::optional<Selector> selector = Selector::parse(text)) {
                rules_.push_back({std::move(*selector), blocks_.size() - 1, place.layer});
            } else if (text.find(" of ") != std::string_view::npos) {
                matching_.tally.add(block.size());
                leave_out(block, place);
            } else {
                warnings_.add("CSS rules whose selector cannot be read are ignored", place.where);
            }
        }
    }

    // Any other, such as @font-face, @keyframes or @page, gives no element a style.
    void read_at_rule(std::string_view prelude, std::string_view block, Place place) {
        Scanner in(prelude);
        const std::string name = lowercase(in.word());
        if (name == "import") {
            warnings_.add(external_file, place.where);
            imports_rules_ |= lowercase(prelude).find("font") == std::string::npos;
        } else if (name == "container" || name == "scope" || ++place.depth > max_svg_nesting) {
            leave_out(block, place);
        } else if (name == "layer") {
            for (const std::string_view layer : split(in.rest(), ',')) {
                place.layer = layers_.try_emplace(trim(layer), layers_.size() + 1).first->second;
            }
            read(block, place);
        } else if (name == "property") {
            read_initial_value(trim(in.rest()), block);
        } else if ((name == "media" && is_for_viewer(in.rest())) ||
                   (name == "supports" && is_supported(in.rest()))) {
            read(block, place);
        }
    }

    // An @property's initial value becomes the weakest rule for the root.
    void read_initial_value(std::string_view property, std::string_view block) {
        std::vector<Declaration> descriptors;
        parse_declarations(block, descriptors);
        for (const Declaration& descriptor : descriptors) {
            if (is_keyword(descriptor.name, "initial-value")) {
                blocks_.push_back({{property, descriptor.value}});
                rules_.push_back({*Selector::parse(":root"), blocks_.size() - 1, 0});
            }
        }
    }

    void leave_out(std::string_view css, const Place& place) {
        if (names_property(css)) {
            warnings_.add_loss(
                "CSS rules that are nested, or use @container, @scope or `of`, are not applied",
                place.where);
        }
    }

    Matching matching_;
    Warnings& warnings_;
    std::vector<Rule> rules_;
    std::vector<std::vector<Declaration>> blocks_;
    std::unordered_map<std::string, std::vector<std::size_t>> by_key_;
    std::map<std::string_view, std::size_t> layers_;
    bool imports_rules_ = false;
};

}  // namespace

StyleSheet::StyleSheet(const Document& document, Warnings& warnings) : document_(document) {
    Rules rules(document, warnings);
    for (const Element& element : document.elements()) {
        if (element.tag != Tag::style) {
            continue;
        }
        const std::string_view type = element.attribute("type");
        if ((type.empty() || is_keyword(type, "text/css")) &&
            is_for_viewer(element.node.attribute("media").value())) {
            rules.read(texts_.emplace_back(text_of(element)), {element.where()});
        }
    }
    has_unread_strokes_ = rules.imports_rules() || document.links_style_sheet();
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
