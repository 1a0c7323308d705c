// Walks an owner from a cable to a saved device.

#include <fmt/format.h>

#include "plotd/clients/plotctl/commands.hpp"
#include "plotd/clients/plotctl/finding.hpp"
#include "plotd/clients/plotctl/interview.hpp"
#include "plotd/protocol/base/decimal.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/base/units.hpp"
#include "plotd/protocol/test_figures.hpp"

namespace plotd::cli {
namespace {

class Setup {
public:
    Setup(Client& client, DeviceUri uri) : client_(client), uri_(std::move(uri)) {}

    void run() {
        choose_name();
        fmt::print("It is set up as {}\n", printable(to_string(uri_)));
        try_out();
        if (uri_.driver != "hpgl") {
            order(DeviceRequest::Verb::same);  // it may have the same name as another device's
        }
        if (uri_.driver == "gcode") {
            find_axes();
            offer_to_hold_motors();
        } else if (uri_.driver == "ebb") {
            push_into_corner("top left");
        }
        if (uri_.driver != "hpgl") {
            find_height("down", DeviceRequest::Verb::pen_down, "should just press on the paper");
            find_height("up", DeviceRequest::Verb::pen_up, "should be clear of the paper");
        }
        if (uri_.driver == "hpgl") {
            fmt::print("Load a fresh sheet, if you want a test figure.\n");
        }
        if (ask_yes("Draw a test figure, 30 by 20 mm, near the corner?", true)) {
            until_it_works([&] { draw(axes_figure(uri_.driver == "hpgl")); });
            fmt::print(
                "It should be a square of 20 mm, with an F beside it that reads the right way "
                "round.\n");
        }
        if (uri_.driver != "hpgl" && value_of("pen") != "custom" &&
            ask_yes("Find where the pen meets the paper? Plots with many lifts then go faster.",
                    false)) {
            find_contact();
        }
        if (uri_.driver != "hpgl") {
            offer_to_name_machine();
        }
        save();
    }

private:
    void choose_name() {
        const std::vector<DeviceReport> devices = client_.devices().devices;
        const auto is_taken = [&](const std::string& name) {
            return std::ranges::any_of(devices, [&](const DeviceReport& device) {
                return lowercase(device.name) == lowercase(name);
            });
        };
        std::string usual = "plotter";
        for (int number = 2; is_taken(usual); ++number) {
            usual = fmt::format("plotter{}", number);
        }
        const auto is_plain = [](const std::string& name) {
            return lowercase(name).find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_.") ==
                   std::string::npos;
        };
        for (name_ = ask_text("What should it be called?", usual);
             is_taken(name_) || !is_plain(name_);) {
            name_ = ask_text("That name is taken, or is not one plain word. Another?", usual);
        }
    }

    // The daemon forgets the device if this connection ends before it is saved.
    void try_out() {
        client_.try_out(name_);
        until_it_works([&] { change({}); });
    }

    // A refused change is undone. An empty value takes back an earlier change.
    void change(const Options& options) {
        if (is_added_) {
            client_.set(name_, options);
            return;
        }
        DeviceUri next = uri_;
        for (const auto& [key, value] : options) {
            next.options[key] = value;
        }
        client_.add(name_, to_string(next));
        is_added_ = true;
    }

    static Options settings_in(std::string_view answer) {
        Options settings;
        for (const std::string_view word : split(answer, ' ')) {
            if (word.find('=') != word.npos && !word.starts_with('=')) {
                add_option(settings, word);
            }
        }
        return settings;
    }

    void offer_to_name_machine() {
        DeviceReport device;
        until_it_works([&] { device = client_.name_machine(name_); });
        if (!device.takes_name || !device.machine_name.empty()) {
            return;
        }
        fmt::print(
            "The machine can store a name, by which plotd tells it from others of its kind.\n");
        while (true) {
            const std::string name =
                ask_text("Type a name of 3 to 16 letters and digits, or press Enter for none:", "");
            try {
                client_.name_machine(name_, name);
                return;
            } catch (const DaemonError& error) {
                fmt::print("{}\n", printable(error.what()));
            }
        }
    }

    void until_it_works(const std::function<void()>& step) {
        for (Options corrections;;) {
            try {
                if (!corrections.empty()) {
                    change(std::exchange(corrections, {}));
                }
                return step();
            } catch (const DaemonError& error) {
                fmt::print("{}\n", printable(error.what()));
            }
            corrections = settings_in(ask_text(
                "Type any settings to change as KEY=VALUE, and press Enter to try again:", ""));
        }
    }

    void order(DeviceRequest::Verb verb, PagePoint by = {}) {
        until_it_works([&] { client_.ask<DeviceReport>(DeviceRequest{verb, name_, by}); });
    }

    // The owner has just laid paper, and all the figures share the sheet.
    void draw(TestFigure figure) {
        figure.options["ask-paper"] = "off";
        const std::uint64_t job = client_.open(name_, figure.options);
        for (const std::vector<double>& stroke : figure.strokes) {
            client_.polyline(stroke);
        }
        const JobReport report = client_.end(true);
        if (report.state != JobState::done) {
            client_.cancel(job);
            throw DaemonError(Fault{.message = printable(report.reason)});
        }
    }

    std::string value_of(std::string_view key) {
        const std::vector<Setting> settings = client_.set(name_).settings;
        const auto found = std::ranges::find(settings, key, &Setting::key);
        return found == settings.end() ? "" : found->value;
    }

    void push_into_corner(const std::string& corner) {
        await_enter(
            fmt::format("Push the carriage into the {} corner, and lay paper there.", corner));
        order(DeviceRequest::Verb::set_corner);
    }

    bool moves(PagePoint by, const char* question) {
        order(DeviceRequest::Verb::jog, by);
        const bool is_right = ask_yes(question, true);
        order(DeviceRequest::Verb::jog, {-by.x, -by.y});
        return is_right;
    }

    const char* how_to_fit_pen() {
        if (value_of("model") == "idraw") {
            return " Its pen is lifted now: fit it about 3 mm above the paper.";
        }
        return value_of("pen") == "z" ? " Fit the pen so that it just touches the paper at Z0."
                                      : "";
    }

    // Marlin and FluidNC are told to hold theirs without a stored setting.
    void offer_to_hold_motors() {
        const std::string firmware = value_of("firmware");
        if (firmware == "marlin" || firmware == "fluidnc") {
            return;
        }
        fmt::print(
            "Grbl can keep its motors on while it stands, so that changing a pen cannot shift the "
            "drawing.\n");
        if (value_of("model") == "idraw") {
            fmt::print("Without that, an iDraw's pen also rises by itself whenever it stands.\n");
        }
        const bool holds = ask_yes("Keep them on? That stores $1=255 in the machine.", true);
        change({{"hold-motors", holds ? "on" : "off"}});
    }

    // Without switches the axes are tried in the middle, where a wrong direction hits nothing.
    void find_axes() {
        const bool has_switches = value_of("endstops") != "off";
        const char* const z_pen = how_to_fit_pen();
        if (has_switches) {
            await_enter(fmt::format("The machine is about to home. Clear its bed.{}", z_pen));
            order(DeviceRequest::Verb::home);
        } else {
            release_motors();
            await_enter(fmt::format("Push the carriage to the middle of the bed.{}", z_pen));
            order(DeviceRequest::Verb::set_corner);
        }
        const bool goes_right =
            moves({10, 0}, "Did the pen go to the right, as seen from the paper?");
        const bool starts_at_top = value_of("origin").starts_with("top");
        const bool goes_up =
            starts_at_top ? moves({0, 10}, "Did it come towards you, as seen from the paper?")
                          : moves({0, -10}, "Did it go away from you, as seen from the paper?");
        const std::string corner = fmt::format("{}-{}", goes_up == starts_at_top ? "top" : "bottom",
                                               goes_right ? "left" : "right");
        if (!goes_right || !goes_up) {
            change({{"origin", corner},
                    {"x-axis", goes_right ? "right" : "left"},
                    {"y-axis", goes_up ? "up" : "down"}});
        }
        if (has_switches) {
            order(DeviceRequest::Verb::home);
        } else {
            release_motors();
            push_into_corner(corner);
        }
    }

    void release_motors() {
        try {
            client_.motors_off(name_);
        } catch (const DaemonError& error) {
            fmt::print("{}\n", printable(error.what()));
        }
    }

    void find_height(const std::string& key, DeviceRequest::Verb verb, const char* aim) {
        for (std::string value = value_of(key);;) {
            order(verb);
            const std::string answer = ask_text(
                fmt::format(
                    "The pen is {} at {}, and {}. Type another height, or press Enter to keep it:",
                    key, value, aim),
                "");
            if (answer.empty()) {
                return;
            }
            try {
                const bool gives_both = answer.find('=') != std::string::npos;
                change(gives_both ? settings_in(answer) : Options{{key, answer}});
                value = value_of(key);
            } catch (const DaemonError& error) {
                fmt::print("{}\n", printable(error.what()));
            }
        }
    }

    // Halves the range of heights in which the paper lies, a few times.
    void find_contact() {
        const std::string usual_down = value_of("down");
        const double down = height_of("down");
        const double up = height_of("up");
        double touching = down;
        double clear = up;
        fmt::print(
            "Slide a strip of your paper to and fro under the pen, to feel when it drags.\n");
        change({{"quick-lifts", "off"}});
        for (int question = 0; question < 6; ++question) {
            const double height = (touching + clear) / 2;
            order(DeviceRequest::Verb::pen_up);
            change({{"down", decimal(height)}});
            order(DeviceRequest::Verb::pen_down);
            const bool touches =
                ask_yes(fmt::format("Does the pen touch at {}?", decimal(height)), false);
            (touches ? touching : clear) = height;
        }
        order(DeviceRequest::Verb::pen_up);
        const double contact = (touching + clear) / 2;
        change({{"quick-lifts", ""}, {"down", usual_down}, {"contact", decimal(contact)}});
        if (ask_yes("Draw a figure that shows tails and gaps, beside the first?", true)) {
            tune_contact((contact - down) / (up - down), down, up);
        }
    }

    // `share` is how far the contact height lies from `down` to `up`.
    void tune_contact(double share, double down, double up) {
        constexpr double step = 1.0 / 30;
        for (int attempt = 0;; ++attempt) {
            if (attempt > 0 && attempt % contact_figure_places == 0) {
                await_enter("Lay fresh paper.");
            }
            until_it_works([&] { draw(contact_figure(attempt)); });
            const std::string fault =
                ask_choice("How do the ticks end?",
                           {"well - at the rules", "tails - in hooks, or joined by stray lines",
                            "gaps - short of the rules", "both - so give quick lifts up"});
            if (fault == "well") {
                return;
            }
            share += fault == "tails" ? step : -step;
            if (fault == "both" || share < -step || share >= 1 - step) {
                fmt::print("The pen will be lifted in full. Check that the paper lies flat.\n");
                return change({{"contact", ""}});
            }
            change({{"contact", decimal(std::lerp(down, up, std::max(0.0, share)))}});
        }
    }

    double height_of(std::string_view key) {
        const std::string text = value_of(key);
        return value_of("pen") == "z" ? parse_length(text) : parse_number(text);
    }

    void save() {
        if (!ask_yes(fmt::format("Save it as {}?", name_), true)) {
            throw Error("nothing was saved");
        }
        client_.save(name_);
        bool is_default = ask_yes("Should jobs go to it unless they name another device?", true);
        try {
            client_.save(name_, is_default);
        } catch (const DaemonError& error) {
            fmt::print("It is not the default, as {}.\n", printable(error.what()));
            is_default = false;
        }
        fmt::print("Saved. Plot with: plotctl plot FILE{} --wait\n",
                   is_default ? "" : " -d " + name_);
    }

    Client& client_;
    DeviceUri uri_;  // as it was found
    std::string name_;
    bool is_added_ = false;
};

}  // namespace

int run_setup(const Arguments& arguments) {
    Client client = connect(arguments.socket);
    Setup(client, find_machine(client, arguments.device_request.uri)).run();
    return 0;
}

}  // namespace plotd::cli
