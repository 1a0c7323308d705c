#include "plotd/clients/plotctl/interview.hpp"

#include <fmt/format.h>

#include <iostream>

#include "plotd/clients/plotctl/prompt.hpp"
#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::cli {
namespace {

std::string answer_to(const std::string& prompt) {
    forget_typing();
    fmt::print("{} ", prompt);
    std::fflush(stdout);
    std::string answer;
    if (!std::getline(std::cin, answer)) {
        fmt::print("\n");
        throw Error("there was no answer, so nothing was saved");
    }
    return std::string(trim(answer));
}

}  // namespace

std::string ask_text(const std::string& question, const std::string& usual) {
    const std::string answer =
        answer_to(usual.empty() ? question : fmt::format("{} [{}]", question, usual));
    return answer.empty() ? usual : answer;
}

bool ask_yes(const std::string& question, bool usual) {
    while (true) {
        const std::string answer = lowercase(answer_to(question + (usual ? " [Y/n]" : " [y/N]")));
        if (answer.empty() || answer == "y" || answer == "yes" || answer == "n" || answer == "no") {
            return answer.empty() ? usual : answer.front() == 'y';
        }
    }
}

std::string ask_choice(const std::string& question, const std::vector<std::string>& choices) {
    fmt::print("{}\n", question);
    for (std::size_t i = 0; i < choices.size(); ++i) {
        fmt::print("  {:2}  {}\n", i + 1, printable(choices[i]));
    }
    while (true) {
        const std::string answer = lowercase(ask_text("Which?", "1"));
        for (std::size_t i = 0; i < choices.size(); ++i) {
            if (answer == std::to_string(i + 1) ||
                answer == lowercase(choices[i].substr(0, choices[i].find(' ')))) {
                return choices[i].substr(0, choices[i].find(' '));
            }
        }
    }
}

void await_enter(const std::string& request) {
    answer_to(request + " Then press Enter.");
}

}  // namespace plotd::cli
