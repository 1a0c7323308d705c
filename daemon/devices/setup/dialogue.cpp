// The steps of set-up, in the order in which they are taken. steps_for() at the end lists them.

#include "plotd/daemon/devices/setup/dialogue.hpp"

#include <fmt/format.h>

#include "plotd/daemon/devices/setup/interviewer.hpp"
#include "plotd/daemon/jobs/control.hpp"
#include "plotd/daemon/jobs/intake.hpp"
#include "plotd/drivers/table.hpp"
#include "plotd/protocol/base/decimal.hpp"
#include "plotd/protocol/base/units.hpp"
#include "plotd/protocol/geometry/notation.hpp"

namespace plotd {
namespace {

using Order = Interview::Order;

void take_port(Interviewer& owner, const std::string& given) {
    const bool is_path = !given.starts_with("tcp://");
    const std::string port = is_path ? resolve_path(given, "").string() : given;
    owner.editor.check_port(port, owner.privilege);
    if (std::error_code absent; is_path && !std::filesystem::exists(port, absent)) {
        throw Error(port + " does not exist");
    }
    owner.found.uri.target = port;
}

// Only a privileged client is asked for a port that the scan does not list.
Question question_about_ports(Interviewer& owner) {
    std::vector<Choice> choices;
    for (const DeviceReport& port : owner.editor.scan_ports()) {
        choices.push_back({DeviceUri::parse(port.uri).target, port.name + ": " + port.note});
    }
    choices.push_back({"again", "Look again"});
    if (choices.size() > 1) {
        return {"choice", "These ports may have a plotter:", "", choices, choices.front().value};
    }
    const char* const none =
        "No USB port with a plotter was found. Is it plugged in and switched on?";
    if (owner.privilege == Privilege::owner) {
        return {"port", none,
                "Type its port, such as /dev/ttyS0 or tcp://HOST:23, or none to look again:"};
    }
    const char* const hint = "For any other port, run `plotctl setup` as root on plotd's computer.";
    return {"choice", none, hint, choices, "again"};
}

void choose_port(Interviewer& owner) {
    while (owner.found.uri.target.empty()) {
        owner.ask(question_about_ports(owner), [&](const std::string& answer) {
            if (!answer.empty() && answer != "again") {
                take_port(owner, answer);
            }
        });
    }
}

void identify(Interviewer& owner) {
    const std::string port = owner.found.uri.target;
    if (!owner.ask_yes("Opening " + port + " may restart what is on it. Open it?", false)) {
        throw Error("the port was not opened, and nothing was saved");
    }
    while (true) {
        owner.announce("Asking what it is.", "That can take ten seconds.");
        const DeviceReport machine = owner.editor.identify(port, owner.privilege);
        owner.banner = machine.note;
        if (machine.uri.empty()) {
            return;
        }
        owner.notes.push_back("It says: " + machine.note);
        if (machine.state != "busy") {
            owner.found.uri = DeviceUri::parse(machine.uri);
            return;
        }
        // Going on would reset it.
        owner.await("It is in the middle of a job, or its door is open.",
                    "Let it finish, or switch it off and on to give the job up.", "Ask again");
    }
}

void choose_kind(Interviewer& owner) {
    if (!owner.banner.empty()) {
        return;
    }
    std::vector<SetupGuide::Kind> kinds;
    for (const Driver* const driver : drivers()) {
        if (driver->guide != nullptr) {
            std::ranges::copy(driver->guide->kinds, std::back_inserter(kinds));
        }
    }
    std::ranges::sort(kinds, {}, &SetupGuide::Kind::rank);
    std::vector<Choice> choices(kinds.size());
    std::ranges::transform(kinds, choices.begin(), &SetupGuide::Kind::choice);
    const std::string chosen =
        owner.choose("Nothing that plotd knows has answered. What is it?", choices);
    const auto is_chosen = [&](const auto& kind) { return kind.choice.value == chosen; };
    const DeviceUri uri = DeviceUri::parse(std::ranges::find_if(kinds, is_chosen)->uri);
    owner.found.uri = {uri.driver, owner.found.uri.target, uri.options};
}

void ask_for_baud(Interviewer& owner) {
    if (owner.banner.empty() && !owner.option("baud").empty()) {
        owner.ask_option("baud", owner.option("baud"), "Its baud rate?", "");
    }
}

void add_provisional_device(Interviewer& owner) {
    std::string usual = "plotter";
    for (int number = 2; owner.registry.devices().table()->contains(usual); ++number) {
        usual = fmt::format("plotter{}", number);
    }
    Interviewer::Findings& found = owner.found;
    found.name =
        owner.ask({.form = "text", .text = "What should it be called?", .usual = usual},
                  [&](const std::string& name) { owner.trial.emplace(owner.registry, name); });
    owner.until_it_works(
        [&] { owner.editor.add(found.name, to_string(found.uri), false, owner.privilege); });
    found.is_added = true;
    owner.notes.push_back("It is set up as " + to_string(found.uri));
}

bool has_pen_heights(Interviewer& owner) {
    return owner.options().contains("down");
}

// Another device's machine may have the same name, and this one would then be refused as the wrong
// machine. A plotter without pen heights gets no orders, so it is not connected to here.
void confirm_machine(Interviewer& owner) {
    if (has_pen_heights(owner)) {
        owner.order(Order::same, {});
    }
}

// `key` is "up" or "down". An answer such as "down=70 up=90" changes both heights at once.
void find_height(Interviewer& owner, const std::string& key, Order move, const char* aim) {
    const std::string offer =
        fmt::format("Put the pen {} at {}, to adjust it again?", key, owner.option(key));
    if (!has_pen_heights(owner) || (owner.is_revisit && !owner.ask_yes(offer, true))) {
        return;
    }
    for (bool is_kept = false; !is_kept;) {
        owner.order(move, {});
        const std::string height = owner.option(key);
        const std::string text = fmt::format("The pen is {} at {}, and {}.", key, height, aim);
        owner.ask({"text", text, "Keep this height, or type another to try.", {}, height},
                  [&](const std::string& answer) {
                      is_kept = answer == height;
                      if (answer.find('=') != std::string::npos) {
                          owner.change(Interviewer::settings_in(answer));
                      } else if (!is_kept) {
                          owner.change({{key, answer}});
                      }
                  });
    }
}

void find_down_height(Interviewer& owner) {
    find_height(owner, "down", Order::pen_down, "should just press on the paper");
}

void find_up_height(Interviewer& owner) {
    find_height(owner, "up", Order::pen_up, "should be clear of the paper");
}

// The wait is announced again and again, which is how a client that has left is noticed.
void draw(Interviewer& owner, TestFigure figure) {
    figure.options["ask-paper"] = "off";  // all the figures share the sheet that was just laid
    owner.until_it_works([&] {
        JobReport job = submit_figure(owner.registry, owner.found.name, figure);
        while (!is_finished(job.state) && job.state != JobState::held) {
            owner.announce("Drawing the figure.", job.reason);
            std::this_thread::sleep_for(std::chrono::milliseconds(100));
            job = owner.registry.record_of(job.job).report();
        }
        if (job.state == JobState::held) {
            cancel_job(owner.registry, job.job);
        }
        if (job.state != JobState::done) {
            throw Error(job.reason.empty() ? "the figure was not finished" : job.reason);
        }
    });
}

void draw_axes_figure(Interviewer& owner) {
    const char* const text = "Draw a test figure, 30 by 20 mm, near the corner?";
    if (owner.ask_yes(text, !owner.is_revisit, "It needs a fresh sheet.")) {
        draw(owner, axes_figure(find_driver(owner.found.uri.driver).has_margins));
        owner.notes.emplace_back(
            "It should be a square of 20 mm, with an F beside it that reads the right way round.");
    }
}

// Halves the range of heights in which the paper lies, a few times.
void find_contact(Interviewer& owner) {
    if (!owner.options().contains("contact") ||
        !owner.ask_yes("Find where the pen meets the paper?", false,
                       "Plots with many lifts then go faster.")) {
        return;
    }
    const std::string down = owner.option("down");
    double touching = parse_length(down);
    double clear = parse_length(owner.option("up"));
    owner.set({{"quick-lifts", "off"}});
    for (int question = 0; question < 6; ++question) {
        const double height = (touching + clear) / 2;
        owner.order(Order::pen_up, {});
        owner.set({{"down", decimal(height)}});
        owner.order(Order::pen_down, {});
        const bool touches =
            owner.ask_yes("Does the pen touch at " + decimal(height) + "?", false,
                          "Slide a strip of your paper under it, to feel if it drags.");
        (touches ? touching : clear) = height;
    }
    owner.order(Order::pen_up, {});
    owner.set({{"quick-lifts", ""}, {"down", down}, {"contact", decimal((touching + clear) / 2)}});
}

void tune_contact(Interviewer& owner) {
    if (owner.option("contact").empty() ||
        !owner.ask_yes("Draw a figure that shows tails and gaps, beside the first?",
                       !owner.is_revisit)) {
        return;
    }
    constexpr double step = 1.0 / 30;
    const double down = parse_length(owner.option("down"));
    const double up = parse_length(owner.option("up"));
    double share = (parse_length(owner.option("contact")) - down) / (up - down);
    while (true) {
        if (owner.contact_figures > 0 && owner.contact_figures % contact_figure_places == 0) {
            owner.await("Lay fresh paper.", "", "Done");
        }
        draw(owner, contact_figure(owner.contact_figures++));
        const std::string verdict =
            owner.choose("How do the ticks end?", {{"well", "At the rules"},
                                                   {"tails", "In hooks, or joined by stray lines"},
                                                   {"gaps", "Short of the rules"},
                                                   {"both", "With both hooks and gaps"}});
        if (verdict == "well") {
            return;
        }
        share += verdict == "tails" ? step : -step;
        if (verdict == "both" || share < -step || share >= 1 - step) {
            owner.notes.emplace_back(
                "The pen will be lifted in full. Check that the paper lies flat.");
            return owner.set({{"contact", ""}});
        }
        owner.set({{"contact", decimal(std::lerp(down, up, std::max(0.0, share)))}});
    }
}

// False for a blade, and for a bed that is too small.
bool can_draw_with_pen(Interviewer& owner, const TestFigure& figure) {
    const auto device =
        owner.registry.devices().machine(owner.found.name)->known_device(Machine::Query::never);
    const Size page = parse_size(figure.options.at("page"));
    const Rect reach = device->reach_on(page);
    const auto is_in_reach = [&](const std::vector<double>& stroke) {
        for (std::size_t i = 0; i < stroke.size(); i += 2) {
            if (!reach.contains(PagePoint{stroke[i], stroke[i + 1]})) {
                return false;
            }
        }
        return true;
    };
    return !device->plotter(page).value().has_tool &&
           std::ranges::all_of(figure.strokes, is_in_reach);
}

void find_pen_width(Interviewer& owner) {
    const TestFigure figure = pen_width_figure(find_driver(owner.found.uri.driver).has_margins);
    const char* const hint = owner.is_revisit ? "If they are drawn already, lay a fresh sheet."
                                              : "Solid fills need it. The same sheet will do.";
    if (can_draw_with_pen(owner, figure) &&
        owner.ask_yes("Draw a row of patches, to find the pen's width?", false, hint)) {
        draw(owner, figure);
        owner.ask_option("pen-width", owner.option("pen-width"), pen_width_advice,
                         "Type that number.");
    }
}

void offer_to_name_machine(Interviewer& owner) {
    const DeviceReport device = owner.registry.devices().describe(owner.found.name);
    if (!device.takes_name || (!device.machine_name.empty() && !owner.has_named_machine)) {
        return;
    }
    const char* const text =
        "The machine can store a name, by which plotd tells it from others of its kind.";
    const char* const hint = owner.has_named_machine
                                 ? "Keep this name, or type another."
                                 : "Type a name of 3 to 16 letters and digits, or leave it empty:";
    owner.ask({"text", text, hint, {}, device.machine_name}, [&](const std::string& name) {
        if (name != device.machine_name) {
            owner.registry.devices().operate(
                {.verb = Order::name, .device = device.name, .machine_name = name});
            owner.has_named_machine = true;
        }
    });
}

void save(Interviewer& owner) {
    if (!owner.ask_yes("Save it as " + owner.found.name + "?", true)) {
        throw Error("nothing was saved");
    }
    owner.until_it_works([&] { owner.trial->save(false); });
    if (owner.ask_yes("Should jobs go to it unless they name another device?", true)) {
        owner.attempt("It is saved, but is not the default", [&] { owner.trial->save(true); });
    }
}

Interviewer::Steps steps_for(const std::string& driver) {
    const SetupGuide guide = driver.empty() ? SetupGuide() : *find_driver(driver).guide;
    Interviewer::Steps steps{choose_port, identify, choose_kind, ask_for_baud};
    steps.insert(steps.end(), guide.describe.begin(), guide.describe.end());
    steps.insert(steps.end(), {add_provisional_device, confirm_machine});
    steps.insert(steps.end(), guide.adjust.begin(), guide.adjust.end());
    steps.insert(steps.end(), {find_down_height, find_up_height, draw_axes_figure, find_contact,
                               tune_contact, find_pen_width, offer_to_name_machine, save});
    return steps;
}

}  // namespace

Question set_up_machine(JobRegistry& registry, Privilege privilege, const std::string& port,
                        const Presenter& present) {
    Interviewer owner(registry, privilege, present);
    if (!port.empty()) {
        take_port(owner, port);
    }
    owner.take_steps(steps_for);
    const DeviceReport device = registry.devices().describe(owner.found.name);
    const std::string text = fmt::format("Saved. Plot with: plotctl plot FILE{} --wait",
                                         device.is_default ? "" : " -d " + device.name);
    return {.form = "done", .text = text, .notes = owner.notes, .device = device.name};
}

JobReport submit_figure(JobRegistry& registry, const std::string& device,
                        const TestFigure& figure) {
    const auto commands = [&](const auto& run) {
        constexpr std::array<std::uint32_t, 1> moves{0};
        for (const std::vector<double>& stroke : figure.strokes) {
            run(Vertices{2, stroke, moves});
        }
    };
    return run_job(registry, {{{device}, figure.options}, commands});
}

}  // namespace plotd
