#include "plotd/clients/plotctl/command_words.hpp"

#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/base/spelling.hpp"

namespace plotd::cli {
namespace {

void add_flags_of(const CLI::App& app, std::vector<std::string>& flags) {
    for (const CLI::Option* const option : app.get_options()) {
        for (const std::string& name : option->get_lnames()) {
            flags.push_back("--" + name);
        }
    }
}

}  // namespace

std::vector<std::string> words_to_parse(int argc, char** argv) {
    std::vector<std::string> words(argv + 1, argv + argc);
    auto command = words.begin();
    while (command != words.end() && command->starts_with('-')) {
        command += *command == "--socket" && command + 1 != words.end() ? 2 : 1;
    }
    if (command != words.end() && *command == "help") {
        words.erase(command);
        words.emplace_back("--help");
    }
    for (auto word = words.begin(); word != words.end() && *word != "--"; ++word) {
        if (word->starts_with("--")) {
            const std::size_t end = std::min(word->find('='), word->size());
            word->replace(0, end, usual_spelling(word->substr(0, end)));
        }
    }
    std::ranges::reverse(words);
    return words;
}

std::string unknown_word(const CLI::App& app, const std::vector<std::string>& words) {
    std::vector<std::string> flags;
    add_flags_of(app, flags);
    const std::vector<CLI::App*> chosen = app.get_subcommands();
    if (!chosen.empty()) {
        add_flags_of(*chosen.front(), flags);
    }
    for (auto word = words.rbegin(); word != words.rend() && *word != "--"; ++word) {
        const std::string name = word->substr(0, word->find('='));
        const bool is_value = word != words.rbegin() && *std::prev(word) == "--socket";
        if (name.starts_with("--") && std::ranges::count(flags, name) == 0) {
            return "unknown option " + quote(name) + suggestion(name, flags);
        }
        if (chosen.empty() && !name.starts_with('-') && !is_value) {
            std::vector<std::string> commands{"help"};
            for (const CLI::App* const command :
                 app.get_subcommands([](const CLI::App*) { return true; })) {
                commands.push_back(command->get_name());
            }
            return "unknown command " + quote(*word) + suggestion(*word, commands);
        }
    }
    return "";
}

}  // namespace plotd::cli
