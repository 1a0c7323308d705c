#include "plotd/clients/plotctl/finding.hpp"

#include <fmt/format.h>

#include "plotd/clients/plotctl/interview.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::cli {
namespace {

std::string choose_port(Client& client) {
    std::vector<std::string> ports;
    for (const DeviceReport& found : client.scan().devices) {
        if (found.driver != "scope") {
            ports.push_back(fmt::format("{}  {}", DeviceUri::parse(found.uri).target, found.note));
        }
    }
    if (ports.empty()) {
        fmt::print("No USB port with a plotter was found. Is it plugged in and switched on?\n");
        return ask_text("Type its port, such as /dev/ttyS0 or tcp://HOST:23:", "");
    }
    return ask_choice("These ports may have a plotter:", ports);
}

// For a machine that does not say what it is.
DeviceUri choose_kind(const std::string& port) {
    const std::string kind = ask_choice(
        "Nothing that plotd knows has answered. What is it?",
        {"cutter  a vinyl cutter that takes HP-GL", "hpgl  an HP or Roland plotter",
         "grbl  a Grbl machine", "marlin  a 3-D printer", "axidraw  an AxiDraw or a NextDraw"});
    if (kind == "axidraw") {
        return {"ebb", port};
    }
    const bool is_hpgl = kind == "cutter" || kind == "hpgl";
    DeviceUri uri{is_hpgl ? "hpgl" : "gcode", port};
    uri.options["baud"] = ask_text("Its baud rate?", is_hpgl ? "9600" : "115200");
    if (kind == "cutter") {
        uri.options["model"] = "cutter";
        uri.options["size"] = ask_text("The size of the material, in mm?", "600x400");
        uri.options["blade-offset"] =
            ask_text("The blade's offset in mm, or 0 if the cutter allows for it?", "0.25");
        uri.options["overcut"] = "1";
    } else if (!is_hpgl) {
        uri.options["firmware"] = kind;
    }
    return uri;
}

void choose_axidraw(Options& options) {
    options["model"] = ask_choice(
        "Which model is it?",
        {"v3  AxiDraw V2, V3 or SE/A4", "a3  AxiDraw V3/A3 or SE/A3", "a2  AxiDraw SE/A2",
         "a1  AxiDraw SE/A1", "xlx  AxiDraw V3 XLX", "minikit  AxiDraw MiniKit",
         "b6  AxiDraw V3/B6", "nextdraw-8511", "nextdraw-1117", "nextdraw-2234"});
    if (!options["model"].starts_with("nextdraw") &&
        ask_yes("Has it been upgraded to the brushless pen lift?", false)) {
        options["lift"] = "brushless";
    }
}

// robottini's fork is by far the commonest Grbl 0.9 on a plotter.
void choose_gcode_machine(Options& options, std::string_view said) {
    const bool is_marlin = options.contains("firmware") && options.at("firmware") == "marlin";
    const bool is_old = said.starts_with("Grbl 0.9");
    const bool is_idraw = options.contains("model") && options.at("model") == "idraw";
    if (!options.contains("model")) {
        std::vector<std::string> lifts{"z  a stepper motor on the Z axis", "servo  a small servo"};
        if (is_old) {
            std::ranges::reverse(lifts);
        }
        const std::string lift = ask_choice("What lifts the pen?", lifts);
        if (lift == "servo" && !is_marlin) {
            options["model"] = is_old ? "grbl-servo-robottini" : "grbl-servo-cprezzi";
        } else if (lift == "z" && is_marlin) {
            options["model"] = "printer";
        } else {
            options["pen"] = lift;
        }
    }
    const std::string size = ask_text(
        is_marlin
            ? "How far can the pen go, in mm?"
            : "How far can the pen go, such as 300x200 mm? Leave it empty to ask the machine.",
        is_marlin ? "200x200" : "");
    if (!size.empty()) {
        options["size"] = size;
    }
    if (!ask_yes("Does it have switches to home on?", is_marlin || is_idraw)) {
        options["endstops"] = "off";
    }
}

}  // namespace

DeviceUri find_machine(Client& client, std::string port) {
    port = port.empty() ? choose_port(client) : port;
    if (port.empty()) {
        throw Error("no port was given, so nothing was saved");
    }
    if (!port.starts_with("tcp://")) {
        port = std::filesystem::absolute(port).lexically_normal();
    }
    if (!ask_yes(fmt::format("Opening {} may restart what is on it. Open it?", printable(port)),
                 false)) {
        throw Error("the port was not opened, and nothing was saved");
    }
    fmt::print("Asking what it is. That can take ten seconds.\n");
    std::fflush(stdout);
    DeviceReport found = client.identify(port);
    // Going on would reset it.
    while (found.state == "busy") {
        fmt::print("It says: {}\n", printable(found.note));
        await_enter(
            "It is in the middle of a job, or its door is open. Let it finish, or switch it off "
            "and on to give the job up.");
        found = client.identify(port);
    }
    if (!found.uri.empty()) {
        fmt::print("It says: {}\n", printable(found.note));
    }
    DeviceUri uri = found.uri.empty() ? choose_kind(port) : DeviceUri::parse(found.uri);
    if (uri.driver == "ebb") {
        choose_axidraw(uri.options);
    } else if (uri.driver == "gcode") {
        choose_gcode_machine(uri.options, found.note);
    }
    return uri;
}

}  // namespace plotd::cli
