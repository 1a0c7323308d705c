#include "plotd/daemon/devices/device_uris.hpp"

#include "plotd/drivers/table.hpp"
#include "plotd/protocol/base/address.hpp"

namespace plotd {

std::filesystem::path resolve_path(const std::string& path, const std::filesystem::path& base) {
    const std::optional<std::string> home = environment("HOME");
    const std::filesystem::path full = home && path.starts_with("~/")
                                           ? std::filesystem::path(*home) / path.substr(2)
                                           : base / path;
    return std::filesystem::absolute(full).lexically_normal();
}

DeviceUri resolved_uri(DeviceUri uri, const std::filesystem::path& base) {
    const Driver& driver = find_driver(uri.driver);
    const bool is_own = driver.is_own_target != nullptr && driver.is_own_target(uri.target);
    if (!uri.target.empty() && uri.target.find("://") == std::string::npos && !is_own) {
        uri.target = resolve_path(uri.target, base);
    }
    if (const auto model = uri.options.find("model");
        model != uri.options.end() && model->second.ends_with(".toml")) {
        model->second = resolve_path(model->second, base);
    }
    return uri;
}

DeviceUri with_settings(DeviceUri uri, const Options& settings) {
    for (const OptionSpec& spec : find_driver(uri.driver).options()) {
        if (settings.contains(spec.name) && !settings.contains(spec.replaces)) {
            uri.options.erase(std::string(spec.replaces));
        }
    }
    for (const auto& [key, value] : settings) {
        uri.options[key] = value;
        if (value.empty()) {
            uri.options.erase(key);
        }
    }
    return uri;
}

bool names_a_path(const Options& options) {
    const auto model = options.find("model");
    return model != options.end() &&
           (model->second.ends_with(".toml") || model->second.find('/') != std::string::npos);
}

}  // namespace plotd
