// Presents the daemon's dialogue of set-up in a terminal.

#include <fmt/format.h>

#include <iostream>

#include "plotd/client.hpp"
#include "plotd/clients/plotctl/commands.hpp"
#include "plotd/clients/plotctl/prompt.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::cli {
namespace {

// The daemon has another working folder than the user.
std::string port_from_here(const std::string& port) {
    const bool is_path = !port.empty() && !port.starts_with("tcp://");
    return is_path ? std::filesystem::absolute(port).string() : port;
}

// All but the line on which the answer is typed ends in a line break.
std::string wording_of(const Question& question) {
    std::string words;
    for (const std::string& note : question.notes) {
        words += printable(note) + '\n';
    }
    words += question.fault.empty() ? "" : printable(question.fault) + '\n';
    words += printable(trim(question.text + ' ' + question.hint));
    if (question.form == "choice") {
        for (std::size_t i = 0; i < question.choices.size(); ++i) {
            const auto& [value, label] = question.choices[i];
            words += fmt::format("\n  {:2}  {}  {}", i + 1, printable(value), printable(label));
        }
        return words + "\nWhich? [1] ";
    }
    if (question.form == "yes-no") {
        return words + (question.usual == "y" ? " [Y/n] " : " [y/N] ");
    }
    if (question.form == "ready") {
        return words + " Then press Enter. ";
    }
    if (question.form == "wait" || question.form == "done") {
        return words + '\n';
    }
    return words + (question.usual.empty() ? " " : " [" + printable(question.usual) + "] ");
}

std::string read_answer() {
    std::string answer;
    if (!std::getline(std::cin, answer)) {
        fmt::print("\n");
        throw Error("there was no answer, so set-up was given up");
    }
    return std::string(trim(answer));
}

}  // namespace

int run_setup(const Arguments& arguments) {
    Client client = connect(arguments.socket);
    Question question = client.set_up(port_from_here(arguments.device_request.uri));
    fmt::print("Answer `back` to go back a step.\n");
    for (std::string shown;;) {
        // A wait is repeated for as long as it lasts.
        if (std::exchange(shown, wording_of(question)) != shown || question.form != "wait") {
            forget_typing();
            fmt::print("{}", shown);
            std::fflush(stdout);
        }
        if (question.form == "done") {
            return 0;
        }
        const std::string typed = question.form == "wait" ? "" : read_answer();
        question =
            client.answer(question.form == "port" ? port_from_here(typed) : typed, typed == "back");
    }
}

}  // namespace plotd::cli
