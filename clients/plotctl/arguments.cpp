#include "plotd/clients/plotctl/arguments.hpp"

#include <CLI/CLI.hpp>

#include "plotd/clients/plotctl/commands.hpp"
#include "plotd/protocol/job_options.hpp"

namespace plotd::cli {
namespace {

constexpr const char* examples = R"(Examples:
  plotctl plot drawing.svg
  plotctl plot drawing.svg -d plotter,svg --wait
  printf 'move 10 10\ndraw 100 50\n' | plotctl plot -
  plotctl convert drawing.svg drawing.hpgl --set model=hp7475a --set paper=a3
)";

class Parser {
public:
    Parser() {
        app_.require_subcommand(1);
        app_.fallthrough();
        app_.add_option("--socket", arguments_.socket, "The daemon: a path, or tcp://HOST:PORT")
            ->type_name("ADDRESS");
        app_.add_flag("--json", arguments_.json, "Print the result as JSON");
        app_.set_version_flag("--version", "plotctl " PLOTD_VERSION);

        CLI::App& plot = add("plot", "Send a drawing to a device", run_plot);
        plot.add_option("FILE", arguments_.input, "An .svg or .plot file, or -")->required();
        plot.add_option("-d,--device", arguments_.devices, "One or several, with commas between")
            ->delimiter(',')
            ->allow_extra_args(false)
            ->type_name("DEVICE");
        plot.add_flag("--wait", arguments_.wait, "Return when it has been drawn");
        add_job_options(plot, "Set a job option");

        CLI::App& convert = add("convert", "Convert a drawing; needs no daemon", run_convert);
        convert.add_option("IN", arguments_.input, "An .svg or .plot file, or -")->required();
        convert.add_option("OUT", arguments_.output, "An .svg, .hpgl, .gcode or .plot file")
            ->required();
        add_job_options(convert, "Set a job option or a driver option");

        add("devices", "List the daemon's devices", run_devices);
        add("status", "Show that the daemon is running, and how busy", run_status);
        app_.footer(examples);
    }

    std::variant<Arguments, int> parse(int argc, char** argv) {
        try {
            app_.parse(argc, argv);
        } catch (const CLI::ParseError& error) {
            return app_.exit(error) == 0 ? 0 : 2;
        }
        try {
            sort_settings();
        } catch (const Error& error) {
            throw UsageError(error.what());
        }
        return arguments_;
    }

private:
    CLI::App& add(const char* name, const char* description, int (*command)(const Arguments&)) {
        return *app_.add_subcommand(name, description)->callback([this, command] {
            arguments_.command = command;
        });
    }

    void add_job_option(CLI::App& app, const std::string& key, const char* value,
                        const char* help) {
        const auto store = [this, key](const std::string& text) {
            arguments_.job_options[key] = text;
        };
        app.add_option_function<std::string>("--" + key, store, help)->type_name(value);
    }

    void add_job_options(CLI::App& app, const char* set_help) {
        add_job_option(app, "page", "WxH|NAME", "The page, such as 300x200, a4 or a3-landscape");
        add_job_option(app, "crop", "X,Y,W,H", "Draw only this part of the page");
        add_job_option(app, "name", "TEXT", "The job's name; by default the file's");
        app.add_option("--set", settings_, set_help)
            ->allow_extra_args(false)
            ->type_name("KEY=VALUE");
    }

    void sort_settings() {
        Options settings;
        for (const std::string& setting : settings_) {
            add_option(settings, setting);
        }
        for (const auto& [key, value] : settings) {
            const bool is_drivers = !arguments_.output.empty() && !JobOptions::has_key(key);
            (is_drivers ? arguments_.driver_options : arguments_.job_options)[key] = value;
        }
        JobOptions::parse(arguments_.job_options);
    }

    CLI::App app_{"plotctl: draw with plotd.", "plotctl"};
    Arguments arguments_;
    std::vector<std::string> settings_;
};

}  // namespace

std::variant<Arguments, int> parse_arguments(int argc, char** argv) {
    return Parser().parse(argc, argv);
}

}  // namespace plotd::cli
