// plotctl: the command-line client of plotd.

#include <cstdio>

#include "plotd/clients/plotctl/arguments.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace {

// A value with a grammar of its own, such as that of --eye, is checked only by its reader.
bool is_misuse(const std::exception& error) {
    const auto* const bad_option = dynamic_cast<const plotd::OptionError*>(&error);
    return dynamic_cast<const plotd::cli::UsageError*>(&error) != nullptr ||
           (bad_option != nullptr && plotd::is_reading_option(bad_option->key()));
}

}  // namespace

int main(int argc, char** argv) {
    using namespace plotd::cli;
    try {
        const std::variant<Arguments, int> parsed = parse_arguments(argc, argv);
        const auto* const arguments = std::get_if<Arguments>(&parsed);
        return arguments != nullptr ? arguments->command(*arguments) : std::get<int>(parsed);
    } catch (const std::exception& error) {
        // A message may hold a file's name or its content, which must not drive the terminal.
        std::fprintf(stderr, "plotctl: %s\n", plotd::printable(error.what()).c_str());
        return is_misuse(error) ? 2 : 1;
    }
}
