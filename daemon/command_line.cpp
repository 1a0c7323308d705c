#include "plotd/daemon/command_line.hpp"

#include <CLI/CLI.hpp>

#include "plotd/daemon/config.hpp"
#include "plotd/daemon/log/log.hpp"
#include "plotd/daemon/process.hpp"
#include "plotd/daemon/service.hpp"
#include "plotd/drivers/table.hpp"

namespace plotd {
namespace {

constexpr const char* examples = R"(Examples:
  plotd
  plotd --device 'hp=hpgl:plots?model=hp7475a&paper=a3'
  plotd --config plotd.toml --listen 0.0.0.0:7475
)";

}  // namespace

int run_daemon(int argc, char** argv, const MakeLink& make_link, const ScanPorts& scan_ports,
               const std::filesystem::path& system_root) try {
    CLI::App app("plotd: one daemon for pen plotters and vector displays.", "plotd");
    Flags flags;
    int connection = -1;
    bool check_only = false;
    std::string driver;
    app.add_option("--config", flags.config, "The configuration file")->type_name("FILE");
    app.add_option("--socket", flags.socket, "The Unix socket to listen on")->type_name("PATH");
    app.add_option("--listen", flags.listen, "Listen on TCP too; clients then need the token")
        ->type_name("ADDR:PORT");
    app.add_option("--http", flags.http, "The web console; by default 127.0.0.1:7480")
        ->type_name("ADDR:PORT|off");
    app.add_option("--state-dir", flags.state_dir, "Where jobs are kept")->type_name("DIR");
    app.add_option("--device", flags.devices, "Offer a device; may be repeated")
        ->type_name("NAME=URI");
    app.add_option("--log-level", flags.log_level, "debug, info, warning, error or off")
        ->type_name("LEVEL");
    app.add_flag("--check", check_only, "Check the configuration and exit");
    app.add_option("--options", driver, "List a driver's options and exit")->type_name("DRIVER");
    app.add_option("--private", connection,
                   "Serve only this inherited socket, as plotctl convert does")
        ->type_name("FD");
    app.set_version_flag("--version", "plotd " PLOTD_VERSION);
    app.footer(examples);
    try {
        app.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
        return app.exit(error) == 0 ? 0 : 2;
    }

    if (!driver.empty()) {
        std::fputs(help_text(find_driver(driver).options()).c_str(), stdout);
        return 0;
    }
    Config config = load_config(flags);
    config.make_link = make_link;
    config.scan_ports = scan_ports;
    config.system_root = system_root;
    log::start(config.log_level);
    prepare_process();
    if (connection >= 0) {
        serve_parent(std::move(config), connection);
    } else if (!check_only) {
        serve(std::move(config), flags);
    }
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "plotd: %s\n", error.what());
    return 1;
}

}  // namespace plotd
