#include "plotd/clients/readers/svg/css_conditions.hpp"

#include "plotd/clients/readers/svg/length.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::svg {
namespace {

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

}  // namespace

bool is_for_viewer(std::string_view media) {
    const std::string queries = lowercase(media);
    return std::ranges::any_of(split(queries, ','), query_holds);
}

bool is_supported(std::string_view condition) {
    return !is_keyword(Scanner(trim(condition)).word(), "not");
}

}  // namespace plotd::svg
