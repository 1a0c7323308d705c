// The syntax that style attributes and style sheets share.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace plotd::svg {

struct Declaration {
    std::string_view name;
    std::string_view value;
    bool is_important = false;
};

std::string without_comments(std::string_view css);

// Where the first of `stops` is, outside strings and brackets; or the size of `css`.
std::size_t find_unnested(std::string_view css, std::string_view stops);

// Gives what comes before that stop, and removes both from `css`.
std::string_view take_through(std::string_view& css, std::string_view stops);

// Gives the next word, with any brackets that it has, and removes it from `css`.
std::string_view take_word(std::string_view& css);

// What stands in the url() that `value` starts with, and the rest.
std::optional<std::pair<std::string_view, std::string_view>> split_url(std::string_view value);

// True for a value that a browser works out and this reader does not, such as attr(data-ink).
bool needs_browser(std::string_view value);

// Appends the declarations of "name: value; …", which has no comments.
void parse_declarations(std::string_view css, std::vector<Declaration>& declarations);

}  // namespace plotd::svg
