#include "plotd/protocol/base/spelling.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "plotd/protocol/base/strings.hpp"

namespace plotd {
namespace {

// An edit adds, drops or changes a letter, or swaps two neighbours.
std::size_t edit_distance(std::string_view a, std::string_view b) {
    std::vector<std::size_t> older(b.size() + 1);
    std::vector<std::size_t> last(b.size() + 1);
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), std::size_t{0});
    for (std::size_t i = 1; i <= a.size(); ++i) {
        older.swap(last);
        last.swap(row);
        row[0] = i;
        for (std::size_t j = 1; j <= b.size(); ++j) {
            row[j] = std::min(
                {last[j] + 1, row[j - 1] + 1, last[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                row[j] = std::min(row[j], older[j - 2] + 1);
            }
        }
    }
    return row.back();
}

}  // namespace

std::string usual_spelling(std::string_view name) {
    constexpr auto spellings = std::to_array<std::pair<std::string_view, std::string_view>>(
        {{"center", "centre"}, {"color", "colour"}, {"optimise", "optimize"}});
    std::string usual = lowercase(name);
    for (const auto& [other, ours] : spellings) {
        if (const std::size_t at = usual.find(other); at != std::string::npos) {
            usual.replace(at, other.size(), ours);
        }
    }
    return usual;
}

std::string nearest_name(std::string_view word, const std::vector<std::string_view>& names) {
    constexpr std::size_t longest_word = 64;
    std::string_view nearest;
    std::size_t fewest = std::min<std::size_t>(2, word.size() / 3) + 1;
    for (const std::string_view name : names) {
        const std::size_t edits = word.size() > longest_word || name.size() > longest_word
                                      ? fewest
                                      : edit_distance(lowercase(word), lowercase(name));
        if (edits < fewest) {
            fewest = edits;
            nearest = name;
        }
    }
    return printable(nearest);
}

}  // namespace plotd
