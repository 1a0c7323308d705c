// Cuts a line of the text protocol into words.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace plotd::text {

// Words are set apart by blanks or commas, and a '#' starts a comment. The value of a KEY=VALUE
// word runs to the next blank, commas and all, or stands in double quotes with JSON's escapes.
class Words {
public:
    explicit Words(std::string_view line) : rest_(line) { skip_separators(); }

    bool empty() const { return rest_.empty() || rest_.front() == '#'; }

    // Empty when there are no more.
    std::string_view take();

    // Takes the next word if it is `keyword`, in any letter case.
    bool take(std::string_view keyword);

    // Takes "#word", which anywhere else would start a comment.
    std::optional<std::string_view> take_hash_word();

    // Takes the next word if it is a colour, and not the start of a comment such as "#add red".
    // `keywords` are the plain words that may follow it.
    std::optional<std::string_view> take_colour(std::span<const std::string_view> keywords = {});

    // Lets a colour stand anywhere among the remaining words. The first colour is taken
    // automatically when the words before it have been taken, and colour() then returns it.
    void expect_colour(std::span<const std::string_view> keywords = {});
    std::optional<std::string_view> colour() const { return colour_; }

    // Takes the next word if it is a number, so that the usual line is scanned only once. For any
    // other word it returns false, and leaves `value` as it is.
    bool take_finite_number(double& value);

    // A word, or anything in double quotes.
    std::string take_text();

    bool at_setting() const;

    // "KEY=VALUE", with the value's quotes and escapes undone.
    std::string take_setting();

private:
    std::string_view peek() const;
    void skip(std::size_t count);
    void skip_separators();

    std::string_view rest_;
    bool expects_colour_ = false;
    std::span<const std::string_view> keywords_;
    std::optional<std::string_view> colour_;
};

}  // namespace plotd::text
