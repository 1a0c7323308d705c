// The questions that a driver adds to set-up. The daemon asks them in the terminal or the console.
#pragma once

#include "plotd/protocol/command.hpp"
#include "plotd/protocol/reply.hpp"

namespace plotd {

// What a step of set-up can do. A call returns only with an acceptable answer, or once it has
// worked. It throws when the owner goes back or gives up, and a step must let that pass.
class Interview {
public:
    using Order = DeviceRequest::Verb;

    // Acts on an answer, or refuses it by throwing Error.
    using Accept = std::function<void(const std::string& answer)>;

    virtual ~Interview() = default;

    virtual std::string ask(const Question& question, const Accept& accept) = 0;

    bool ask_yes(const std::string& text, bool usual, const std::string& hint = "") {
        const std::vector<Choice> choices{{"y", "Yes"}, {"n", "No"}};
        return ask({"yes-no", text, hint, choices, usual ? "y" : "n"}, nullptr) == "y";
    }

    // Gives the value of the choice. The first is the usual one.
    std::string choose(const std::string& text, const std::vector<Choice>& choices) {
        return ask({"choice", text, "", choices, choices.front().value}, nullptr);
    }

    // Waits until the owner has done something. `label` is for a button.
    void await(const std::string& text, const std::string& hint, const std::string& label) {
        ask({"ready", text, hint, {{"", label}}}, nullptr);
    }

    // Sets the option to the answer. An empty answer leaves it unset, unless there is a usual one.
    virtual void ask_option(const std::string& key, const std::string& usual,
                            const std::string& text, const std::string& hint) = 0;

    // Frees the motors, has the owner push the carriage, and counts from where it then stands.
    virtual void await_push(const std::string& text, const std::string& hint) = 0;

    // Empty if it is unset. Presets and defaults count only in the steps that `adjust`.
    virtual std::string option(const std::string& key) = 0;
    virtual void set(const Options& options) = 0;
    virtual void order(Order what, PagePoint by) = 0;

    std::vector<std::string> notes;  // to be shown with the next question
    std::string banner;              // what the machine says it is; empty if it is silent
    bool is_revisit = false;         // the owner has come back to the present step
};

// Going back takes back a step's options, and runs the step again. So a step must not move the
// machine before its first answer.
using SetupStep = void (*)(Interview& owner);

struct SetupGuide {
    // What a silent machine may be.
    struct Kind {
        int rank = 0;  // its place among the kinds of all drivers, the likeliest first
        Choice choice;
        std::string uri;  // without a target. If it has a `baud`, the owner may correct that.
    };

    std::vector<Kind> kinds;
    std::vector<SetupStep> describe;  // before the device is made, so these give no orders
    std::vector<SetupStep> adjust;    // after that, and before the pen's heights are tried
};

}  // namespace plotd
