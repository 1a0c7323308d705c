// Checked reading of TOML, with errors that name the file, the line and the key.
#pragma once

#include <toml++/toml.h>

#include <array>
#include <filesystem>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "plotd/protocol/base/error.hpp"

namespace plotd {

toml::table parse_toml(std::string_view text, const std::string& name);
toml::table parse_toml_file(const std::filesystem::path& path);

// Reads one table of a document. The document must outlive the reader. Each getter returns nothing
// if its key is absent.
class TomlReader {
public:
    explicit TomlReader(const toml::table& table, std::string prefix = "")
        : table_(table), prefix_(std::move(prefix)) {}

    std::optional<std::string> text(std::string_view key);
    std::optional<double> number(std::string_view key, double least, double most);
    std::optional<std::uint64_t> whole(std::string_view key, std::uint64_t least,
                                       std::uint64_t most);
    std::optional<bool> flag(std::string_view key);
    std::optional<std::array<double, 2>> pair(std::string_view key);
    std::optional<TomlReader> table(std::string_view key);

    // A list of strings, or one string with commas between its items. Empty if the key is absent.
    std::vector<std::string> texts(std::string_view key);

    // A string, a number or a boolean, as a URI's option would spell it.
    std::string scalar(std::string_view key);

    bool has_table(std::string_view key) const { return table_[key].is_table(); }
    std::vector<std::string> keys() const;

    template <class T>
    T required(std::string_view key, std::optional<T> value) const {
        if (!value) {
            fail(key, "is missing");
        }
        return *value;
    }

    // Runs `work`. If that throws an Error, the message is reported at the place of `key`.
    template <class Work>
    auto at(std::string_view key, Work work) const {
        try {
            return work();
        } catch (const Error& error) {
            fail(key, error.what());
        }
    }

    // "FILE:LINE: KEY"
    std::string place(std::string_view key) const;

    [[noreturn]] void fail(std::string_view key, std::string_view cause) const;

    // Throws for the first key that nothing has asked for.
    void refuse_unknown() const;

private:
    const toml::node* find(std::string_view key);

    const toml::table& table_;
    std::string prefix_;
    std::set<std::string, std::less<>> asked_;
};

}  // namespace plotd
