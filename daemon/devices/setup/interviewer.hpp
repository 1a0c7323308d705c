// The mechanics of set-up: it puts questions, works the provisional device, and goes back.
// dialogue.cpp has the steps themselves.
#pragma once

#include "plotd/daemon/devices/device_uris.hpp"
#include "plotd/daemon/devices/setup/dialogue.hpp"
#include "plotd/daemon/jobs/device_trial.hpp"
#include "plotd/drivers/setup_guide.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/command_reader.hpp"

namespace plotd {

class Interviewer final : public Interview {
public:
    using Steps = std::vector<std::function<void(Interviewer&)>>;

    // What the steps have found out. Going back restores it.
    struct Findings {
        DeviceUri uri;
        std::string name;
        bool is_added = false;
    };

    Interviewer(JobRegistry& jobs, Privilege rights, Presenter present)
        : registry(jobs), privilege(rights), present_(std::move(present)) {}

    JobRegistry& registry;
    DeviceEditor& editor = registry.device_editor();
    const Privilege privilege;
    Findings found;
    std::optional<DeviceTrial> trial;

    // Going back cannot undo these.
    int contact_figures = 0;
    bool has_named_machine = false;

    // The later steps depend on the driver, so the list is asked for at each step. Back leads to
    // the start of the last step that got an answer, which may be the present one.
    void take_steps(Steps (*steps_for)(const std::string& driver)) {
        for (std::size_t next = 0; next < steps_for(found.uri.driver).size();) {
            start_ = {next, found};
            try {
                steps_for(found.uri.driver)[next](*this);
                is_revisit = false;
                ++next;
            } catch (const WentBack&) {
                restore(answered_.back().findings);
                is_revisit = true;
                next = answered_.back().step;
                answered_.pop_back();
            }
        }
    }

    std::string ask(const Question& question, const Accept& accept) override {
        std::string answer = insist(question, accept);
        if (answered_.empty() || answered_.back().step != start_.step) {
            answered_.push_back(start_);
        }
        return answer;
    }

    // Says what is being waited for. Throws StreamError if the client has gone.
    void announce(const std::string& text, const std::string& hint) {
        present_({"wait", text, hint});
    }

    void until_it_works(const std::function<void()>& work) {
        Question retry{"text", "That did not work.",
                       "Type any settings to change, such as baud=9600, or none, to try again:"};
        while (const std::optional<std::string> fault = fault_of(work)) {
            retry.fault = *fault;
            insist(retry, [&](const std::string& answer) { change(settings_in(answer)); });
        }
    }

    // Throws Error, and changes nothing, if an option is refused. An empty value unsets it.
    void change(const Options& options) {
        if (found.is_added) {
            found.uri = DeviceUri::parse(editor.set(found.name, options, false, privilege).uri);
            return;
        }
        const DeviceUri next = with_settings(found.uri, options);
        try {
            editor.check_machine(next, privilege);
        } catch (const OptionError& error) {
            if (options.contains(error.key())) {  // other options may have their questions to come
                throw;
            }
        }
        found.uri = next;
    }

    // The options that the device's driver reads, with their present values.
    Options options() {
        Options all = found.uri.options;
        if (found.is_added) {
            for (const Setting& setting : editor.set(found.name, {}, false, privilege).settings) {
                all[setting.key] = setting.value;
            }
        }
        return all;
    }

    static Options settings_in(std::string_view answer) {
        Options settings;
        for (const std::string_view word : split(answer, ' ')) {
            if (!word.empty()) {
                add_option(settings, word);
            }
        }
        return settings;
    }

    // Goes on whether or not it works. A fault becomes a note that starts with `excuse`.
    void attempt(const std::string& excuse, const std::function<void()>& work) {
        if (const std::optional<std::string> fault = fault_of(work)) {
            notes.push_back(excuse + ": " + *fault);
        }
    }

    void ask_option(const std::string& key, const std::string& usual, const std::string& text,
                    const std::string& hint) override {
        const auto accept = [&](const std::string& answer) { change({{key, answer}}); };
        ask({"text", text, hint, {}, usual}, accept);
    }

    void await_push(const std::string& text, const std::string& hint) override {
        attempt("Its motors are still on", [&] { operate(Order::motors_off); });
        await(text, hint, "Done");
        order(Order::set_corner, {});
    }

    void order(Order what, PagePoint by) override {
        until_it_works([&] { operate(what, by); });
    }

    void set(const Options& settings) override {
        until_it_works([&] { change(settings); });
    }

    std::string option(const std::string& key) override { return options()[key]; }

private:
    // It is no Error, so that it passes every handler on its way to take_steps().
    struct WentBack : std::exception {};

    struct StepStart {
        std::size_t step = 0;
        Findings findings;
    };

    static std::optional<std::string> fault_of(const std::function<void()>& work) try {
        work();
        return std::nullopt;
    } catch (const StreamError&) {
        throw;
    } catch (const Error& error) {
        return error.what();
    }

    // A choice may be given by its value, its label or its number in the menu.
    static std::string meaning_of(const std::string& answer, const Question& question) {
        if (question.form != "choice" && question.form != "yes-no") {
            return answer;
        }
        for (std::size_t i = 0; i < question.choices.size(); ++i) {
            const auto& [value, label] = question.choices[i];
            if (lowercase(answer) == lowercase(value) || lowercase(answer) == lowercase(label) ||
                (question.form == "choice" && answer == std::to_string(i + 1))) {
                return value;
            }
        }
        throw Error(quote(answer) + " is not one of the choices");
    }

    // As ask(), but going back never leads to this question.
    std::string insist(Question question, const Accept& accept) {
        question.can_go_back = !answered_.empty() && !(trial && trial->is_saved());
        while (true) {
            question.notes = std::exchange(notes, {});
            const DeviceRequest request = present_(question);
            if (request.goes_back && question.can_go_back) {
                throw WentBack();
            }
            std::string answer(trim(request.answer));
            const std::optional<std::string> fault = fault_of([&] {
                if (request.goes_back) {
                    throw Error("there is no step to go back to");
                }
                answer = meaning_of(answer.empty() ? question.usual : answer, question);
                if (accept) {
                    accept(answer);
                }
            });
            if (!fault) {
                return answer;
            }
            question.fault = *fault;
        }
    }

    void operate(Order what, PagePoint by = {}) {
        registry.devices().operate({what, found.name, by});
        is_pen_down_ = what == Order::pen_down;
    }

    // The pen is lifted first, while the options that lowered it still hold.
    void restore(const Findings& earlier) {
        if (is_pen_down_) {
            attempt("The pen could not be lifted", [&] { operate(Order::pen_up); });
        }
        attempt("The settings could not be taken back", [&] {
            if (!earlier.is_added) {
                trial.reset();
            } else if (earlier.uri != found.uri) {
                editor.set(found.name, earlier.uri.options, true, privilege);
            }
            found = earlier;
        });
    }

    Presenter present_;
    StepStart start_;                  // of the present step
    std::vector<StepStart> answered_;  // of the steps that got an answer
    bool is_pen_down_ = false;
};

}  // namespace plotd
