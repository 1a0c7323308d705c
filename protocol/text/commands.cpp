#include "plotd/protocol/text/commands.hpp"

#include <fmt/format.h>

#include "plotd/protocol/base/spelling.hpp"
#include "plotd/protocol/text/syntax.hpp"

namespace plotd::text {
namespace {

std::array<std::span<const Syntax>, 4> syntax_tables() {
    return {drawing_syntax(), shape_syntax(), mesh_syntax(), request_syntax()};
}

// Runs `parse`, which must use up the line, and puts the command's name on its errors.
template <class Parse>
auto parse_all(std::string_view name, std::string_view arguments, Words& words, Parse parse) {
    try {
        auto result = parse(words);
        if (!words.empty()) {
            throw UsageError(quote(words.take()));
        }
        return result;
    } catch (const UsageError& found) {
        throw Error(fmt::format("{} takes {}, but got {}", name,
                                arguments.empty() ? "no arguments" : arguments, found.what()));
    } catch (const Error& error) {
        throw Error(fmt::format("{}: {}", name, error.what()));
    }
}

[[noreturn]] void refuse_command(std::string_view name) {
    if (name.starts_with("\xff\xfe") || name.starts_with("\xfe\xff") ||
        name.find('\0') != std::string_view::npos) {
        throw Error("this looks like UTF-16 or binary data; the text protocol is UTF-8");
    }
    std::vector<std::string_view> names{"move", "draw"};
    for (const std::span<const Syntax> table : syntax_tables()) {
        for (const Syntax& syntax : table) {
            names.push_back(syntax.name);
        }
    }
    throw Error(fmt::format("unknown command {}{}; the commands are {}", quote(name),
                            suggestion(name, names), join(names)));
}

}  // namespace

Point parse_vertex(Words& words, Action action) {
    return parse_all(action == Action::move ? "move" : "draw", "X Y [Z [W]]", words,
                     [](Words& rest) {
                         return Numbers(rest, {2, 3, 4}).point(0, 1);
                     });
}

Command parse_command(Words& words) {
    const std::string name = lowercase(words.take());
    for (const std::span<const Syntax> table : syntax_tables()) {
        if (const auto found = std::ranges::find(table, name, &Syntax::name);
            found != table.end()) {
            return parse_all(found->name, found->arguments, words, found->parse);
        }
    }
    refuse_command(name);
}

}  // namespace plotd::text
