#include "plotd/daemon/config.hpp"

#include <fmt/format.h>
#include <grp.h>

#include "plotd/daemon/devices/device_uris.hpp"
#include "plotd/daemon/machine/stored_state.hpp"
#include "plotd/daemon/server/token.hpp"
#include "plotd/daemon/spool/store.hpp"
#include "plotd/daemon/web/access.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/base/toml_file.hpp"

namespace plotd {
namespace {

namespace fs = std::filesystem;

std::optional<fs::path> xdg_folder(const char* variable, const char* under_home) {
    if (const std::optional<std::string> folder = environment(variable)) {
        return fs::path(*folder) / "plotd";
    }
    const std::optional<std::string> home = environment("HOME");
    return home ? std::optional(fs::path(*home) / under_home / "plotd") : std::nullopt;
}

unsigned parse_group(const std::string& name) {
    const group* const entry = ::getgrnam(name.c_str());
    if (entry == nullptr) {
        throw Error("there is no group " + quote(name));
    }
    return entry->gr_gid;
}

std::string parse_log_level(const std::string& name) {
    constexpr std::array levels{"debug", "info", "warning", "error", "off"};
    if (std::ranges::find(levels, name) == levels.end()) {
        throw Error(quote(name) + " is not one of " + join(levels));
    }
    return name;
}

Limits read_limits(TomlReader table) {
    Limits limits;
    const auto read = [&]<class Limit>(const char* key, Limit& limit, std::uint64_t least,
                                       std::uint64_t most) {
        most = std::min<std::uint64_t>(most, std::numeric_limits<Limit>::max());
        limit = static_cast<Limit>(table.whole(key, least, most).value_or(limit));
    };
    read("message-bytes", limits.message_bytes, 1U << 18, 1U << 30);
    read("line-bytes", limits.line_bytes, 256, 1U << 30);
    read("transform-stack", limits.transform_stack, 1, 1U << 20);
    read("connections", limits.connections, 1, 1U << 16);
    read("curve-pieces", limits.curve_pieces, 16, 1U << 24);
    read("handshake-seconds", limits.handshake_seconds, 1, 3600);
    read("gathered-vertices", limits.gathered_vertices, 1, 1U << 31);
    read("work", limits.work, 1, max_work);
    read("hatch-lines", limits.hatch_lines, 1, 1U << 28);
    read("spool-bytes", limits.spool_bytes, 1U << 16, std::uint64_t{1} << 50);
    read("keep-jobs", limits.keep_jobs, 1, 1'000'000);
    read("keep-days", limits.keep_days, 1, 100'000);
    table.refuse_unknown();
    return limits;
}

class Loader {
public:
    explicit Loader(const Flags& flags) : flags_(flags) {}

    Config load() {
        const std::optional<fs::path> folder = xdg_folder("XDG_CONFIG_HOME", ".config");
        fs::path file = flags_.config;
        std::error_code ignored;
        if (file.empty() && folder && exists(*folder / "plotd.toml", ignored)) {
            file = *folder / "plotd.toml";
        }
        const toml::table document = file.empty() ? toml::table() : parse_toml_file(file);
        TomlReader root(document);
        base_ = file.parent_path();
        config_.devices =
            DeviceTable(path(root, "profile-dir", "").value_or(folder ? *folder / "profiles" : ""));
        read_settings(root);
        read_devices(root);
        root.refuse_unknown();
        return std::move(config_);
    }

private:
    // The flag's value if there is one, else the key's. The key is checked either way.
    template <class Parse>
    auto setting(TomlReader& root, const char* key, const std::string& flag, Parse parse) {
        std::optional<decltype(parse(flag))> value;
        if (const std::optional<std::string> text = root.text(key)) {
            value = root.at(key, [&] { return parse(*text); });
        }
        try {
            return flag.empty() ? value : decltype(value)(std::in_place, parse(flag));
        } catch (const Error& error) {
            throw Error(fmt::format("--{}: {}", key, error.what()));
        }
    }

    std::optional<fs::path> path(TomlReader& root, const char* key, const std::string& flag) {
        const auto in_file = setting(
            root, key, "", [&](const std::string& text) { return resolve_path(text, base_); });
        return flag.empty() ? in_file : resolve_path(flag, "");
    }

    void read_settings(TomlReader& root) {
        config_.socket = path(root, "socket", flags_.socket).value_or("");
        config_.socket_group = setting(root, "socket-group", "", parse_group);
        config_.listen = setting(root, "listen", flags_.listen, parse_tcp_address);
        const auto parse_http = [](const std::string& text) {
            return text == "off" ? std::nullopt : std::optional(parse_tcp_address(text));
        };
        if (const auto http = setting(root, "http", flags_.http, parse_http)) {
            config_.http = *http;
            config_.is_http_asked_for = true;
        }
        for (const std::string& host : root.texts("http-hosts")) {
            config_.http_hosts.push_back(lowercase(host));
        }
        for (const std::string& origin : root.texts("http-origins")) {
            config_.http_origins.push_back(
                root.at("http-origins", [&] { return web::parse_origin(origin); }));
        }
        config_.log_level = setting(root, "log-level", flags_.log_level, parse_log_level)
                                .value_or(config_.log_level);
        config_.token = setting(root, "token", "", parse_token);
        if (const std::optional<fs::path> file = path(root, "token-file", "")) {
            if (config_.token) {
                root.fail("token-file", "cannot stand beside `token`");
            }
            config_.token = root.at("token-file", [&] { return read_token(*file); });
        }
        std::optional<fs::path> state = path(root, "state-dir", flags_.state_dir);
        state = state ? state : xdg_folder("XDG_STATE_HOME", ".local/state");
        if (!state) {
            throw Error("HOME is not set, so there is no default state folder; give --state-dir");
        }
        config_.state_dir = *state;
        if (const std::optional<TomlReader> limits = root.table("limits")) {
            config_.limits = read_limits(*limits);
        }
    }

    void read_devices(TomlReader& root) {
        config_.devices.add("svg", {"svg", config_.state_dir / "svg"});
        config_.devices.add("png", {"raster", config_.state_dir / "png"});
        config_.devices.add("null", {"null"});
        if (std::optional<TomlReader> devices = root.table("devices")) {
            for (const std::string& name : devices->keys()) {
                read_device(*devices, name);
            }
        }
        for (const std::string& flag : flags_.devices) {
            add_from_flag(flag);
        }
        if (const std::optional<std::string> name = root.text("default-device")) {
            root.at("default-device", [&] { config_.devices.set_default(*name); });
        }
    }

    // NAME = "URI", or a table of `uri` and more of the URI's options.
    void read_device(TomlReader& devices, const std::string& name) {
        const bool is_table = devices.has_table(name);
        TomlReader table = is_table ? *devices.table(name) : devices;
        const std::string uri_key = is_table ? "uri" : name;
        const std::string text = table.required(uri_key, table.text(uri_key));
        DeviceUri uri = table.at(uri_key, [&] { return DeviceUri::parse(text); });
        const std::vector<std::string> keys = is_table ? table.keys() : std::vector<std::string>();
        for (const std::string& key : keys) {
            if (key != uri_key) {
                uri.options[key] = table.scalar(key);
            }
        }
        try {
            add_device(name, resolved_uri(DeviceUri::parse(to_string(uri)), base_));
        } catch (const OptionError& error) {
            const bool has_own_line = std::ranges::find(keys, error.key()) != keys.end();
            table.fail(has_own_line ? error.key() : uri_key, error.what());
        } catch (const Error& error) {
            table.fail(uri_key, error.what());
        }
    }

    // A port that is unplugged must not be taken for a folder that is yet to be made.
    void add_device(const std::string& name, const DeviceUri& uri) {
        config_.devices.add(name, uri,
                            was_machine_at(machine_path_in(config_.state_dir, name), uri));
    }

    void add_from_flag(const std::string& flag) {
        const std::size_t equals = flag.find('=');
        if (equals == std::string::npos || flag.find(':') < equals) {
            throw Error(fmt::format("--device: {} is not of the form NAME=URI", quote(flag)));
        }
        const std::string name = flag.substr(0, equals);
        try {
            add_device(name, resolved_uri(DeviceUri::parse(flag.substr(equals + 1)), ""));
        } catch (const Error& error) {
            throw Error(fmt::format("device {}: {}", printable(name), error.what()));
        }
    }

    const Flags& flags_;
    fs::path base_;  // of the file's relative paths
    Config config_;
};

}  // namespace

Config load_config(const Flags& flags) {
    return Loader(flags).load();
}

}  // namespace plotd
