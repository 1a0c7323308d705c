#include "plotd/clients/plotctl/arguments.hpp"

#include <CLI/CLI.hpp>

#include "plotd/clients/plotctl/command_words.hpp"
#include "plotd/clients/plotctl/commands.hpp"
#include "plotd/clients/plotctl/option_flags.hpp"
#include "plotd/clients/readers/formats.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/contradictions.hpp"
#include "plotd/protocol/geometry/notation.hpp"
#include "plotd/protocol/job_options.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd::cli {
namespace {

constexpr const char* examples = R"(Examples:
  plotctl setup
  plotctl plot drawing.svg
  plotctl plot drawing.svg -d plotter,svg --wait
  plotctl text "Hello" -d scope --spin
  plotctl set plotter down=35 speed=40
  plotctl help plot
  printf 'move 10 10\ndraw 100 50\n' | plotctl plot -
  plotctl convert drawing.svg drawing.hpgl --set model=hp7475a --set paper=a3
)";

Text::Align parse_text_align(std::string_view text) {
    OptionReader reader({{"align", std::string(text == "center" ? "centre" : text)}});
    return reader.choice<Text::Align>("align", {{"left", Text::Align::left},
                                                {"centre", Text::Align::centre},
                                                {"right", Text::Align::right}});
}

double parse_text_size(std::string_view text) {
    return checked_range(parse_length(text), 0.01, max_page_mm);
}

template <class Value, class Parse>
CLI::Option* add_parsed(CLI::App& app, const std::string& name, Value& value, Parse parse,
                        const char* help) {
    const auto store = [&value, name, parse](const std::string& text) {
        try {
            value = parse(text);
        } catch (const Error& error) {
            throw CLI::ValidationError(name, error.what());
        }
    };
    return app.add_option_function<std::string>(name, store, help);
}

CLI::Option* add_length(CLI::App& app, const std::string& name, double& length, const char* help) {
    return add_parsed(app, name, length, parse_length, help)->type_name("MM");
}

class Parser {
public:
    Parser() {
        app_.require_subcommand(1);
        app_.fallthrough();
        app_.failure_message([](const CLI::App* /*app*/, const CLI::Error& error) {
            return printable(error.what()) + "\nRun with --help for more information.\n";
        });
        app_.add_option("--socket", arguments_.socket, "The daemon: a path, or tcp://HOST:PORT")
            ->type_name("ADDRESS");
        app_.add_flag("--json", arguments_.json, "Print the result as JSON");
        app_.set_version_flag("--version", "plotctl " PLOTD_VERSION);

        add_drawing_commands();
        add_built_in_drawings();
        add_job_commands();
        add_machine_commands();
        add_device_commands();
        app_.footer(examples);
    }

    std::variant<Arguments, int> parse(int argc, char** argv) {
        const std::vector<std::string> words = words_to_parse(argc, argv);
        try {
            app_.parse(std::vector(words));
        } catch (const CLI::ParseError& error) {
            refuse_reading_flags(words);
            const std::string unknown = error.get_exit_code() == 0 ? "" : unknown_word(app_, words);
            if (!unknown.empty()) {
                throw UsageError(unknown + "; `plotctl help` lists them");
            }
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

    void add_drawing_commands() {
        CLI::App& plot = add("plot", "Send a drawing to a device", run_plot);
        plot.add_option("FILE", arguments_.input, "A drawing or a 3-D model, or -")->required();
        add_sending_options(plot);
        add_file_options(plot);

        CLI::App& convert = add("convert", "Convert a drawing; needs no daemon", run_convert);
        convert.add_option("IN", arguments_.input, "A drawing or a 3-D model, or -")->required();
        add_output_options(convert);
        add_file_options(convert);

        CLI::App& info =
            add("info", "List a file's pages, layers and pens; needs no daemon", run_info);
        info.add_option("FILE", arguments_.input, "A drawing or a 3-D model")->required();
        add_job_options(info, "Set a job option", false);
        add_file_options(info);

        // It is for the daemon alone, so the help leaves it out.
        CLI::App& encode = *add("encode", "", run_encode).group("");
        encode.add_option("IN", arguments_.input)->required();
        add_output_options(encode);
        add_parsed(encode, "--device-page", arguments_.device_page, parse_size, "");
        add_file_options(encode);

        CLI::App& listen = add("listen", "Be an HP-GL plotter for other programs", run_listen);
        Listening& listening = arguments_.listening;
        listen
            .add_option("--port", listening.port,
                        "Listen on this loopback port, not on a pseudo-terminal")
            ->excludes(
                listen.add_option("--pty", listening.link, "Make this link to the pseudo-terminal")
                    ->type_name("LINK"));
        listen
            .add_option("--idle", listening.idle_seconds, "Seconds of silence that end a plot; 5")
            ->check(CLI::Range(0.01, 3600.0).description(""));
        listen.add_flag("--once", listening.is_once, "Stop after one plot");
        add_sending_options(listen);
    }

    void add_built_in_drawings() {
        CLI::App& text = add("text", "Draw text on a device", run_text);
        Lettering& lettering = arguments_.lettering;
        text.add_option("TEXT", lettering.text, "One line or several, or - to read them")
            ->required();
        text.add_option("--font", lettering.font, "sans, bold, serif, italic, script or gothic")
            ->type_name("FONT");
        add_parsed(text, "--size", lettering.size, parse_text_size,
                   "The height of a capital. Default: 10 on paper, and on a scope what fits")
            ->type_name("MM");
        add_parsed(text, "--align", lettering.align, parse_text_align,
                   "Default: left on paper, and centre on a scope")
            ->type_name("left|centre|right");
        for (const OptionSpec& spec : all_reading_options()) {
            if (spec.needs.empty()) {
                add_reading_flag(text, spec, arguments_.reading.given);
            }
        }
        add_sending_options(text);

        CLI::App& figure =
            add("test-figure", "Draw a figure by which to adjust a device", run_test_figure);
        figure.add_option("DEVICE,-d,--device", arguments_.devices)->expected(1)->required();
        figure.add_flag("--pen-width", arguments_.tests_pen_width,
                        "Draw patches from which to read the pen's width");
        add_wait_flag(figure);
    }

    void add_job_commands() {
        using Verb = JobRequest::Verb;
        add("jobs", "List the jobs", run_jobs)
            .add_flag("--all", arguments_.lists_dry_runs, "With the dry runs");
        add_job_command("show", "Show one job", Verb::show);
        add_job_command("pause", "Lift the pen and wait", Verb::pause);
        CLI::App& resume = add_job_command("resume", "Carry on from the checkpoint", Verb::resume);
        add_length(resume, "--back", arguments_.job_request.back_mm, "Draw this much ink again");
        resume.add_flag("--confirm", arguments_.job_request.confirm,
                        "The machine's position is right");
        resume
            .add_flag("--from-start", arguments_.job_request.from_start,
                      "Begin the job again, placed as the machine is now")
            ->excludes("--back");
        resume
            .add_option("--remedy", arguments_.job_request.remedy,
                        "One of those that the job's stop offers, such as fit")
            ->type_name("NAME");
        CLI::App& start = add_job_command("start", "Start a job that is held", Verb::resume);
        for (CLI::App* answer : {&resume, &start}) {
            answer
                ->add_option("--stop", arguments_.job_request.stop,
                             "Answer only the stop with this number")
                ->type_name("N");
            add_wait_flag(*answer);
        }
        add_job_command("cancel", "Lift the pen, go home and give the job up", Verb::cancel);
        add_job_command("trace", "Go round the drawing's bounds with the pen up", Verb::trace);
        add_sending_options(
            add_job_command("reprint", "Draw a job again", Verb::reprint, run_reprint));
        CLI::App& exporting =
            add_job_command("export", "Write a job to a file", Verb::show, run_export);
        add_output_options(exporting);
        exporting.add_flag("--partial", arguments_.takes_partial,
                           "Write what there is of a drawing that broke off");
        add("watch", "Print each change of a job, or of all", run_watch)
            .add_option("JOB", arguments_.job_request.job);
    }

    void add_machine_commands() {
        using Verb = DeviceRequest::Verb;
        DeviceRequest& request = arguments_.device_request;
        const auto add_device = [&](CLI::App& app) {
            app.add_option("DEVICE,-d,--device", request.device,
                           "May be left out if there is one machine");
        };
        add("devices", "List the daemon's devices", run_devices)
            .add_flag("--scan", arguments_.scan, "List likely ports and sound cards instead");
        add("console", "Print the link to the web console, with its token", run_console);
        add("status", "Show that the daemon is running, and how busy", run_status);

        CLI::App& pen = add("pen", "Lift or lower a machine's pen", run_device_request);
        const auto set_pen = [&](const std::string& way) {
            request.verb = way == "up" ? Verb::pen_up : Verb::pen_down;
        };
        pen.add_option_function<std::string>("WAY", set_pen)
            ->required()
            ->check(CLI::IsMember({"up", "down"}));
        add_device(pen);

        CLI::App& jog = add("jog", "Move the carriage with the pen up", run_device_request);
        jog.preparse_callback([&](std::size_t) { request.verb = Verb::jog; });
        add_length(jog, "DX", request.by.x, "To the right")->required();
        add_length(jog, "DY", request.by.y, "Down the page")->required();
        add_device(jog);

        CLI::App& home = add("home", "Take the carriage to the origin", run_device_request);
        home.preparse_callback([&](std::size_t) { request.verb = Verb::home; });
        home.add_flag_callback(
            "--here", [&] { request.verb = Verb::set_origin; },
            "Make the place where it stands the origin");
        home.add_flag_callback(
                "--corner", [&] { request.verb = Verb::set_corner; },
                "It stands in the bed's home corner: forget any other origin")
            ->excludes("--here");
        add_device(home);

        CLI::App& motors = add("motors", "Let the carriage be pushed by hand", run_device_request);
        motors
            .add_option_function<std::string>(
                "WAY", [&](const std::string&) { request.verb = Verb::motors_off; })
            ->required()
            ->check(CLI::IsMember({"off"}));
        add_device(motors);

        CLI::App& machine = add("machine", "Name a machine, or say which one it is", run_machine);
        const auto set_word = [&](const std::string& word) {
            request.verb = word == "name"   ? Verb::name
                           : word == "same" ? Verb::same
                                            : Verb::replaced;
        };
        machine
            .add_option_function<std::string>(
                "WORD", set_word,
                "name: show or change its name; same: the right one is on the port; replaced: "
                "another has taken its place")
            ->required()
            ->check(CLI::IsMember({"name", "same", "replaced"}));
        add_device(machine);
        machine.add_option("--as", request.machine_name, "The new name, which the machine stores")
            ->type_name("NAME");
    }

    void add_device_commands() {
        using Verb = DeviceRequest::Verb;
        DeviceRequest& request = arguments_.device_request;
        add("setup", "Find a plotter, adjust it, and save it as a device", run_setup)
            .add_option("PORT", request.uri, "Its port, if the scan does not find it");

        CLI::App& set = add("set", "Change a device's settings, or list them", run_set);
        const auto read_words = [&](const std::vector<std::string>& words) {
            for (const std::string& word : words) {
                if (&word == &words.front() && word.find('=') == std::string::npos) {
                    request.device = word;
                } else {
                    device_settings_.push_back(word);
                }
            }
        };
        set.add_option_function<std::vector<std::string>>(
               "WORDS", read_words, "The device, and then KEY=VALUE for each setting")
            ->type_name("");
        set.add_flag("--reset", request.resets, "Forget all earlier settings");

        CLI::App& adding = add("add", "Add a device, and remember it", run_add);
        adding.add_option("NAME", request.device)->required();
        adding.add_option("URI", request.uri, "Such as ebb:/dev/ttyACM0?model=v3")->required();
        adding.add_flag("--default", request.is_default, "Use it for jobs that name no device");

        CLI::App& removing = add("remove", "Remove a device that was added", run_device_change);
        removing.preparse_callback([&](std::size_t) { request.verb = Verb::remove; });
        removing.add_option("NAME", request.device)->required();
        add("reload", "Read the configuration's devices again", run_device_change)
            .preparse_callback([&](std::size_t) { request.verb = Verb::reload; });
    }

    CLI::App& add_job_command(const char* name, const char* description, JobRequest::Verb verb,
                              int (*command)(const Arguments&) = run_job_request) {
        CLI::App& app = add(name, description, command);
        app.preparse_callback([this, verb](std::size_t) { arguments_.job_request.verb = verb; });
        const bool is_for_any = command == run_job_request;
        app.add_option("JOB", arguments_.job_request.job,
                       is_for_any ? "Its number, if several are active" : "Its number")
            ->required(!is_for_any);
        return app;
    }

    void add_wait_flag(CLI::App& app) {
        app.add_flag("--wait", arguments_.wait, "Show progress until it has been drawn");
    }

    void add_file_options(CLI::App& app) {
        for (const OptionSpec& spec : all_reading_options()) {
            add_reading_flag(app, spec, arguments_.reading.given)
                ->group("For " + (spec.needs.empty() ? "all" : formats_that_take(spec)) + " files");
        }
    }

    void add_sending_options(CLI::App& app) {
        app.add_option("-d,--device", arguments_.devices, "One or several, with commas between")
            ->delimiter(',')
            ->allow_extra_args(false)
            ->type_name("DEVICE");
        add_wait_flag(app);
        add_job_options(app, "Set a job option", true);
    }

    void add_output_options(CLI::App& app) {
        app.add_option("OUT", arguments_.output, "An .svg, .hpgl, .gcode, .png, .wav or .plot file")
            ->required();
        add_job_options(app, "Set a job option or a driver option", false);
    }

    void add_job_options(CLI::App& app, const char* set_help, bool sends) {
        OptionTable without_flags;
        for (const OptionSpec& spec : JobOptions::table()) {
            if (spec.flag.empty()) {
                without_flags.push_back(spec);
            } else if (sends || (spec.name != "hold" && spec.name != "dry-run")) {
                add_job_flag(app, spec, arguments_.job_options);
            }
        }
        app.footer("More job options, for --set:\n" + help_text(without_flags));
        const auto add_pen = [this](const std::vector<std::string>& pens) {
            arguments_.job_options["pens"] = join(pens, ",");
        };
        app.add_option_function<std::vector<std::string>>(
               "--pen", add_pen, "Only what this pen draws; may be repeated")
            ->allow_extra_args(false)
            ->type_name("N");
        app.add_option("--set", settings_, set_help)
            ->allow_extra_args(false)
            ->type_name("KEY=VALUE");
    }

    // A job that is drawn again has no file to read.
    void refuse_reading_flags(const std::vector<std::string>& words) {
        if (!app_.got_subcommand("reprint") && !app_.got_subcommand("export")) {
            return;
        }
        for (const std::string& word : words) {
            const std::string flag = word.substr(0, word.find('='));
            if (flag.starts_with("--") && is_reading_option(flag.substr(2))) {
                throw UsageError(OptionError(flag, only_for_reading).what());
            }
        }
    }

    void sort_settings() {
        for (const std::string& setting : device_settings_) {
            add_option(arguments_.device_request.settings, setting);
        }
        Options settings;
        for (const std::string& setting : settings_) {
            add_option(settings, setting);
        }
        for (const auto& [key, value] : settings) {
            const bool is_drivers = !arguments_.output.empty() && !JobOptions::has_key(key);
            (is_drivers ? arguments_.driver_options : arguments_.job_options)[key] = value;
        }
        const JobOptions job = JobOptions::parse(arguments_.job_options);
        arguments_.reading.budget = Budget().for_job(job.work);
        arguments_.reading.check();
        Options all = arguments_.job_options;
        all.insert(arguments_.reading.given.begin(), arguments_.reading.given.end());
        refuse_contradictions(all);
    }

    CLI::App app_{"plotctl: draw with plotd.", "plotctl"};
    Arguments arguments_;
    std::vector<std::string> settings_;
    std::vector<std::string> device_settings_;
};

}  // namespace

std::variant<Arguments, int> parse_arguments(int argc, char** argv) {
    return Parser().parse(argc, argv);
}

}  // namespace plotd::cli
