#include "plotd/daemon/service.hpp"

#include <systemd/sd-daemon.h>

#include "plotd/daemon/clip/simd.hpp"
#include "plotd/daemon/log/log.hpp"
#include "plotd/daemon/server/server.hpp"
#include "plotd/daemon/server/session.hpp"
#include "plotd/daemon/server/socket_file.hpp"
#include "plotd/daemon/server/token.hpp"
#include "plotd/daemon/web/console.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd {
namespace {

std::function<Status()> status_of(const Server& server, const JobRegistry& registry) {
    return [&] {
        Status status{server_name, simd_target(), registry.uptime_seconds(), server.connections(),
                      registry.open_jobs()};
        registry.devices().describe_displays(status);
        return status;
    };
}

Service sessions(JobRegistry& registry, SessionOptions options) {
    return {[&registry, options = std::move(options)](ClientStream& client, ConnectionSlot& slot) {
                run_session(client, slot, registry, options);
            },
            registry.limits().connections};
}

// Returns the URL of the console.
std::string open_console(Server& server, JobRegistry& registry, const Config& config,
                         web::ConsoleOptions options) {
    TcpAddress address = *config.http;
    options.access.is_on_loopback = web::is_loopback(address.host);
    options.access.host_names = config.http_hosts;
    options.access.origins = config.http_origins;
    const bool is_everywhere = address.host == "0.0.0.0" || address.host == "::";
    const std::string host = is_everywhere ? "localhost" : address.host;
    options.access.host_names.push_back(lowercase(host));
    const Service console{[&registry, options](ClientStream& client, ConnectionSlot& slot) {
                              web::run_console(client, slot, registry, options);
                          },
                          max_browser_connections};
    try {
        address.port = server.listen(address, console);
    } catch (const Error& error) {
        if (config.is_http_asked_for) {
            throw;
        }
        log::info("{}; the console takes another port", error.what());
        address.port = server.listen({address.host, 0}, console);
    }
    return fmt::format("http://{}:{}/",
                       host.find(':') == std::string::npos ? host : "[" + host + "]", address.port);
}

// Whatever is not a plain letter or digit is escaped.
std::string percent_encoded(std::string_view text) {
    std::string escaped;
    for (const char c : text) {
        const bool is_plain = (c >= '0' && c <= '9') || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
        escaped +=
            is_plain ? std::string(1, c) : fmt::format("%{:02X}", static_cast<unsigned char>(c));
    }
    return escaped;
}

void reload(JobRegistry& registry) {
    try {
        registry.device_editor().reload();
    } catch (const std::exception& error) {
        log::error("nothing was reloaded: {}", error.what());
    }
}

// Ending a session completes its job. The machines stop first, so that none starts on such a job.
void run_until_stopped(Server& server, JobRegistry& registry,
                       const std::function<void()>& on_hangup) {
    server.run(on_hangup);
    registry.stop_machines();
    server.dismiss_clients();
}

}  // namespace

void serve(Config config, const Flags& flags) {
    const std::unique_ptr<Server> server = make_server();
    const SocketFile socket(
        config.socket.empty() ? std::filesystem::absolute(default_socket()) : config.socket,
        config.socket_group);
    JobRegistry registry(config.state_dir, std::move(config.devices), config.limits,
                         config.make_link, config.system_root);
    registry.device_editor().load_configured = [&flags] { return load_config(flags).devices; };
    if (config.scan_ports) {
        registry.device_editor().scan_ports = config.scan_ports;
    }
    const std::filesystem::path token_file = config.state_dir / "token";
    const std::string token =
        config.token ? *config.token
                     : (config.listen || config.http ? read_or_create_token(token_file) : "");

    SessionOptions options{.status = status_of(*server, registry)};
    std::string console;
    if (config.http) {
        console = open_console(*server, registry, config, {{token}, options});
        options.console_link = console + "?token=" + percent_encoded(token);
    }
    server->listen(socket.socket(), sessions(registry, options));
    if (config.listen) {
        options.token = token;
        log::info("listening on tcp://{}:{}; the token is in {}", config.listen->host,
                  server->listen(*config.listen, sessions(registry, options)),
                  config.token ? "the configuration" : token_file.string());
    }
    log::info("plotd {} is ready on {}", PLOTD_VERSION, socket.path().string());
    if (config.http) {
        log::info("the console is at {}; `plotctl console` prints the link with its token",
                  console);
    }
    ::sd_notify(0, "READY=1");
    registry.start_recovery();
    run_until_stopped(*server, registry, [&] { reload(registry); });
    log::info("stopped");
}

void serve_parent(Config config, int connection) {
    const std::unique_ptr<Server> server = make_server();
    JobRegistry registry(std::nullopt, std::move(config.devices), config.limits, config.make_link,
                         config.system_root);
    server->serve_only({connection, "the parent's socket"},
                       sessions(registry, {.status = status_of(*server, registry)}));
    run_until_stopped(*server, registry, nullptr);
}

}  // namespace plotd
