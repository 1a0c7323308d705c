#include "plotd/clients/readers/svg/css.hpp"

#include <algorithm>
#include <array>

#include "plotd/clients/readers/svg/scanner.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::svg {
namespace {

// The place of the last character of the escape or string that starts at `at`; otherwise `at`.
std::size_t end_of_literal(std::string_view css, std::size_t at) {
    const char mark = css[at];
    if (mark == '"' || mark == '\'') {
        do {
            at += css[at] == '\\' ? 2 : 1;
        } while (at < css.size() && css[at] != mark && css[at] != '\n');
    }
    return mark == '\\' ? at + 1 : at;
}

}  // namespace

std::string without_comments(std::string_view css) {
    std::string plain;
    for (std::size_t at = 0; at < css.size();) {
        if (css.substr(at).starts_with("/*")) {
            at = std::min(css.find("*/", at + 2), css.size()) + 2;
        } else {
            const std::size_t end = end_of_literal(css, at) + 1;
            plain += css.substr(at, end - at);
            at = end;
        }
    }
    return plain;
}

std::size_t find_unnested(std::string_view css, std::string_view stops) {
    std::size_t depth = 0;
    for (std::size_t at = 0; at < css.size(); at = end_of_literal(css, at) + 1) {
        const char c = css[at];
        if (is_letter(c) || is_digit(c)) {
            continue;
        }
        if (depth == 0 && std::ranges::find(stops, c) != stops.end()) {
            return at;
        }
        if (c == '(' || c == '[' || c == '{') {
            ++depth;
        } else if (depth > 0 && (c == ')' || c == ']' || c == '}')) {
            --depth;
        }
    }
    return css.size();
}

std::string_view take_through(std::string_view& css, std::string_view stops) {
    const std::string_view taken = css.substr(0, find_unnested(css, stops));
    css.remove_prefix(std::min(taken.size() + 1, css.size()));
    return taken;
}

std::string_view take_word(std::string_view& css) {
    css = trim(css);
    return take_through(css, " \t\r\n");
}

std::optional<std::pair<std::string_view, std::string_view>> split_url(std::string_view value) {
    constexpr std::string_view opening = "url(";
    const std::size_t end = value.find(')');
    if (!is_keyword(value.substr(0, opening.size()), opening) || end == std::string_view::npos) {
        return std::nullopt;
    }
    std::string_view reference = trim(value.substr(opening.size(), end - opening.size()));
    if (reference.size() >= 2 && (reference.front() == '"' || reference.front() == '\'')) {
        reference = trim(reference.substr(1, reference.size() - 2));
    }
    return std::pair{reference, trim(value.substr(end + 1))};
}

bool needs_browser(std::string_view value) {
    const std::string text = lowercase(value);
    return std::ranges::any_of(
        std::array{"attr(", "env(", "if(", "(from ", "color(", "color-mix(", "sibling-", "round(",
                   "sign(", "asin(", "acos(", "atan(", "atan2(", "exp(", "log(", "3d(",
                   "perspective(", "rotatex(", "rotatey("},
        [&](const char* function) { return text.find(function) != std::string::npos; });
}

void parse_declarations(std::string_view css, std::vector<Declaration>& declarations) {
    while (!css.empty()) {
        const std::string_view text = take_through(css, ";");
        const std::size_t colon = text.find(':');
        if (colon == std::string_view::npos) {
            continue;
        }
        std::string_view value = text.substr(colon + 1);
        const std::size_t bang = value.find('!');
        const bool is_important =
            bang != std::string_view::npos && is_keyword(trim(value.substr(bang + 1)), "important");
        if (is_important) {
            value = value.substr(0, bang);
        }
        declarations.push_back({trim(text.substr(0, colon)), trim(value), is_important});
    }
}

}  // namespace plotd::svg
