#include "plotd/daemon/devices/device_editor.hpp"

#include <fmt/format.h>

#include "plotd/daemon/devices/device_checks.hpp"
#include "plotd/daemon/devices/device_uris.hpp"
#include "plotd/daemon/log/log.hpp"
#include "plotd/daemon/machine/identification.hpp"
#include "plotd/drivers/table.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd {
namespace {

constexpr const char* owners_only = "only the daemon's own user and root, on its Unix socket, may";

void check_options(const Options& options, Privilege privilege) {
    if (privilege != Privilege::owner && names_a_path(options)) {
        throw Error(fmt::format("{} name a file as the model", owners_only));
    }
}

// An added device keeps its port in its URI, so that `set --reset` does not move it back. A
// configured device keeps it among its settings.
void store_port(const NamedDevice& named, const std::string& port, StoredDevices& stored) {
    DeviceUri& uri =
        named.is_added ? stored.added.at(named.name) : stored.settings[lowercase(named.name)];
    if (uri.driver != named.uri.driver) {
        uri = {named.uri.driver};
    }
    uri.target = port;
}

DeviceUri given_uri(const NamedDevice& named, const StoredDevices& stored) {
    return named.is_added ? stored.added.at(named.name) : named.given;
}

bool is_same_port(const std::string& a, const std::string& b) {
    std::error_code absent;
    const std::filesystem::path port = std::filesystem::canonical(a, absent);
    return a == b || (!port.empty() && port == std::filesystem::canonical(b, absent));
}

}  // namespace

// A guest may use only what the scan lists. A target such as a sound card may go only to the driver
// that found it, as any other would take its name for a file's. `uri` has no driver for a bare
// port.
void DeviceEditor::check_target(const DeviceUri& uri, Privilege privilege) const {
    const auto finder_of = [](const std::string& driver) {
        return driver.empty() ? nullptr : find_driver(driver).scan_own_targets;
    };
    const auto is_listed = [&](const DeviceReport& found) {
        return is_same_port(DeviceUri::parse(found.uri).target, uri.target) &&
               finder_of(found.driver) == finder_of(uri.driver);
    };
    if (privilege != Privilege::owner && std::ranges::none_of(scan().devices, is_listed)) {
        throw Error(fmt::format("{} use {}, which `plotctl devices --scan` does not list",
                                owners_only, quote(uri.target)));
    }
}

DeviceList DeviceEditor::scan() const {
    DeviceList found{scan_ports()};
    for (const Driver* const driver : drivers()) {
        if (driver->scan_own_targets != nullptr) {
            std::ranges::move(driver->scan_own_targets(), std::back_inserter(found.devices));
        }
    }
    return found;
}

void DeviceEditor::start(DeviceTable configured) {
    const std::lock_guard lock(mutex_);
    configured_ = std::move(configured);
    stored_ = StoredDevices::read(store_.devices_path());
    registry_.reload(whole_table());
}

void DeviceEditor::reload() {
    if (!load_configured) {
        throw Error("this daemon has no configuration to read");
    }
    const std::lock_guard lock(mutex_);
    configured_ = load_configured();
    registry_.reload(whole_table());
    log::info("the devices were reloaded");
}

// The configured devices with their stored settings, and then the added ones. An edit of the
// configuration can make a stored entry invalid. The entry is then ignored, so that the daemon
// still starts, but it is not deleted, in case the edit is undone.
DeviceTable DeviceEditor::whole_table() const {
    DeviceTable table = configured_;
    const auto put = [&](const std::string& name, const DeviceUri& given, bool is_added) {
        try {
            table.put(make(name, given, is_added, stored_));
        } catch (const Error& error) {
            log::warning("{}: {} ignored: {}", name,
                         is_added ? "this added device is" : "its stored settings are",
                         error.what());
        }
    };
    for (const NamedDevice& named : configured_.all()) {
        if (stored_.settings.contains(lowercase(named.name))) {
            put(named.name, named.given, false);
        }
    }
    for (const auto& [name, uri] : stored_.added) {
        if (configured_.contains(name)) {
            log::warning(
                "{}: the configuration now has a device of this name, so the added one is ignored",
                name);
        } else {
            put(name, uri, true);
        }
    }
    if (!table.has_chosen_default() && table.contains(stored_.default_device)) {
        table.set_default(stored_.default_device);
    }
    return table;
}

NamedDevice DeviceEditor::make(const std::string& name, const DeviceUri& given, bool is_added,
                               const StoredDevices& stored, bool is_machine) const {
    const auto found = stored.settings.find(lowercase(name));
    const bool has_settings =
        found != stored.settings.end() && found->second.driver == given.driver;
    DeviceUri uri = has_settings ? with_settings(given, found->second.options) : given;
    if (has_settings && !found->second.target.empty()) {
        uri.target = found->second.target;
    }
    return {name, uri,
            make_device(uri, configured_.profile_folder(),
                        is_machine || was_machine_at(store_.machine_path(name), uri)),
            given, is_added};
}

// Replaces a name such as /dev/ttyUSB0, which can go to another adapter after a restart, by its
// link in /dev/serial. Two adapters without serial numbers share one by-id link, so the second gets
// its by-path link.
std::string DeviceEditor::with_lasting_name(const std::string& target,
                                            const std::string& device) const {
    const std::vector<UsbPort> ports = list_usb_ports(registry_.system_root());
    const UsbPort* const port = find_usb_port(ports, target);
    const std::shared_ptr<const DeviceTable> table = registry_.table();
    if (port == nullptr || (target != port->path && target != port->by_id) ||
        (table->contains(device) && table->at(device).uri.target == target)) {
        return target;
    }
    const std::string lasting = lasting_name(*port, ports);
    const bool is_taken = std::ranges::any_of(table->all(), [&](const NamedDevice& other) {
        return other.uri.target == lasting && lowercase(other.name) != lowercase(device);
    });
    return is_taken && !port->usb.has_own_serial() && !port->by_path.empty()
               ? port->by_path.string()
               : lasting;
}

// If a machine is moved to the port of another machine, the other one gets its old port. So one
// command swaps two machines. Gives the other machine, as it is to become.
std::optional<NamedDevice> DeviceEditor::swap_ports(const NamedDevice& old, const NamedDevice& next,
                                                    StoredDevices& stored) const {
    if (!old.device.as_machine() || is_same_port(old.uri.target, next.uri.target)) {
        return std::nullopt;
    }
    for (const NamedDevice& other : std::vector(registry_.table()->all())) {
        if (other.device.as_machine() && is_same_port(other.uri.target, next.uri.target)) {
            store_port(other, old.uri.target, stored);
            return make(other.name, given_uri(other, stored), other.is_added, stored, true);
        }
    }
    return std::nullopt;
}

void DeviceEditor::check_default(bool is_default) const {
    if (is_default && configured_.has_chosen_default()) {
        throw Error("the configuration names the default device");
    }
}

void DeviceEditor::write(StoredDevices stored) const {
    for (const std::string& name : trials_) {
        stored.forget(name);
    }
    stored.write(store_.devices_path());
}

// Writes the change before it takes effect, so that a change which a client was told of survives a
// crash. Undoes it if `apply` throws.
void DeviceEditor::commit(StoredDevices next, const std::function<void()>& apply) {
    write(next);
    std::swap(stored_, next);
    try {
        apply();
    } catch (const std::exception&) {
        stored_ = std::move(next);
        write(stored_);
        throw;
    }
}

DeviceReport DeviceEditor::add(const std::string& name, const std::string& uri, bool is_default,
                               Privilege privilege) {
    check_device_name(name);
    const DeviceUri as_given = DeviceUri::parse(uri);
    check_target(as_given, privilege);
    check_options(as_given.options, privilege);
    const std::lock_guard lock(mutex_);
    if (configured_.contains(name)) {
        throw Error(
            fmt::format("{} is a device of the configuration. Choose another name, or change it "
                        "with `plotctl set`.",
                        name));
    }
    check_default(is_default);
    const std::shared_ptr<const DeviceTable> table = registry_.table();
    const bool exists = table->contains(name);
    const std::string known = exists ? table->at(name).name : name;
    StoredDevices next = stored_;
    next.added[known] = resolved_uri(as_given, "");
    next.added[known].target = with_lasting_name(next.added[known].target, known);
    next.settings.erase(lowercase(name));
    next.default_device = is_default ? known : next.default_device;
    const NamedDevice named = make(known, next.added[known], true, next);
    if (privilege != Privilege::owner && named.device.as_file()) {
        throw Error(fmt::format("{} add a device that writes files", owners_only));
    }
    std::optional<NamedDevice> partner;
    if (exists) {
        const NamedDevice old = table->at(known);
        DeviceChange{old, named, registry_.find_machine(known)}.check_heights();
        partner = swap_ports(old, named, next);
    }
    check_lift_direction(named, {}, as_given.options, configured_.profile_folder());
    check_paper(named.device.as_machine());
    commit(std::move(next), [&] {
        if (exists) {
            registry_.change(named, {}, partner);
        }
        registry_.reload(whole_table());
    });
    return registry_.describe(known);
}

// Also deletes the machine's stored origin and desk, or the next machine of that name would get
// them.
void DeviceEditor::remove(const std::string& name) {
    const std::lock_guard lock(mutex_);
    const auto has_name = [&](const auto& entry) {
        return lowercase(entry.first) == lowercase(name);
    };
    const auto found = std::ranges::find_if(stored_.added, has_name);
    if (found == stored_.added.end()) {
        throw Error(name.empty()
                        ? "name the device to remove"
                        : registry_.table()->at(name).name +
                              " was not added by a client, so take it out of the configuration");
    }
    const std::string known = found->first;
    const bool is_in_table = !configured_.contains(known);
    if (is_in_table && registry_.has_unfinished_jobs(known)) {
        throw Error(known + " has unfinished jobs. Cancel them first.");
    }
    StoredDevices next = stored_;
    next.added.erase(known);
    next.default_device = next.default_device == known ? "" : next.default_device;
    if (is_in_table) {
        next.settings.erase(lowercase(known));
    }
    commit(std::move(next), [&] { registry_.reload(whole_table()); });
    if (!registry_.table()->contains(known)) {
        store_.forget_machine(known);
    }
}

DeviceReport DeviceEditor::set(const std::string& name, const Options& given, bool resets,
                               Privilege privilege) {
    check_options(given, privilege);
    const std::lock_guard lock(mutex_);
    const NamedDevice old =
        registry_.table()->at(name.empty() ? registry_.machine("")->name() : name);
    if (given.empty() && !resets) {
        return with_settings_listed(old);
    }
    Options settings = given;
    const auto port = old.device.as_machine() ? settings.extract("port") : Options::node_type();
    Options touched = settings;
    StoredDevices next = stored_;
    DeviceUri& stored = next.settings[lowercase(old.name)];
    if (resets || stored.driver != old.uri.driver) {
        touched.merge(std::exchange(stored, {old.uri.driver}).options);
    }
    stored = resolved_uri(with_settings(stored, settings), "");
    if (port && !port.mapped().empty()) {
        const DeviceUri moved = resolved_uri({old.uri.driver, port.mapped()}, "");
        check_target(moved, privilege);
        store_port(old, with_lasting_name(moved.target, old.name), next);
    } else if (port) {
        stored.target.clear();
    }
    const NamedDevice named = make(old.name, given_uri(old, next), old.is_added, next,
                                   old.device.as_machine() != nullptr);
    if (port && !named.device.as_machine()) {
        throw OptionError("port", "is a folder");
    }
    const DeviceChange change{old, named, registry_.find_machine(old.name)};
    change.check_heights();
    check_lift_direction(named, old.uri.options, touched, configured_.profile_folder());
    if (settings.contains("offset") || !misses_paper(old.device.as_machine())) {
        check_paper(change.with_known_size());
    }
    const std::optional<NamedDevice> partner = swap_ports(old, named, next);
    commit(std::move(next), [&] { registry_.change(named, settings, partner); });
    return with_settings_listed(named);
}

void DeviceEditor::begin_trial(const std::string& name) {
    check_device_name(name);
    const std::lock_guard lock(mutex_);
    const auto has_name = [&](const auto& trial) { return lowercase(trial) == lowercase(name); };
    if (registry_.table()->contains(name) || std::ranges::any_of(trials_, has_name) ||
        registry_.has_unfinished_jobs(name)) {
        throw Error(fmt::format("the name {} is taken", name));
    }
    store_.mark_trial(name);
    store_.forget_machine(name);
    trials_.insert(name);
}

void DeviceEditor::end_trial(const std::string& name, const std::function<void()>& clear) {
    const std::lock_guard lock(mutex_);
    trials_.erase(name);
    stored_.forget(name);
    if (registry_.table()->contains(name)) {
        registry_.reload(whole_table(), registry_.table()->at(name).name);
    }
    clear();
}

// The settings that set-up has found become part of the URI, so that `set --reset` keeps them.
void DeviceEditor::save(const std::string& name, bool is_default) {
    const std::lock_guard lock(mutex_);
    const NamedDevice named = registry_.table()->at(name);
    if (!named.is_added) {
        throw Error(named.name + " is a device of the configuration");
    }
    check_default(is_default);
    StoredDevices next = stored_;
    next.added[named.name] = named.uri;
    next.settings.erase(lowercase(name));
    next.default_device = is_default ? named.name : next.default_device;
    auto trial = trials_.extract(name);
    try {
        commit(std::move(next), [&] { registry_.reload(whole_table()); });
    } catch (const std::exception&) {
        trials_.insert(std::move(trial));
        throw;
    }
    store_.unmark_trial(name);
}

DeviceReport DeviceEditor::with_settings_listed(const NamedDevice& named) const {
    DeviceReport report = registry_.describe(named.name);
    report.settings = settings_of(named.uri, configured_.profile_folder(), report.is_machine);
    const auto stored = stored_.settings.find(lowercase(named.name));
    for (Setting& setting : report.settings) {
        if (setting.source == "given") {
            const bool is_set = stored != stored_.settings.end() &&
                                stored->second.options.contains(setting.key) &&
                                stored->second.options.at(setting.key) == setting.value;
            setting.source = is_set ? "set" : (named.is_added ? "added" : "configuration");
        }
    }
    return report;
}

void DeviceEditor::check_machine(const DeviceUri& uri, Privilege privilege) const {
    check_options(uri.options, privilege);
    make_device(uri, registry_.table()->profile_folder(), true);
}

void DeviceEditor::check_port(const std::string& port, Privilege privilege) const {
    check_target({.target = port}, privilege);
    for (const NamedDevice& named : std::vector(registry_.table()->all())) {
        if (is_same_port(named.uri.target, port) && named.device.as_machine()) {
            throw Error(fmt::format(
                "{} is the port of {} already{}", port, named.name,
                named.is_added ? fmt::format(". `plotctl remove {}` frees it.", named.name) : ""));
        }
    }
}

DeviceReport DeviceEditor::identify(const std::string& port, Privilege privilege) const {
    const bool is_bare = port.starts_with('/') || port.starts_with("tcp://");
    const std::string target = is_bare ? port : DeviceUri::parse(port).target;
    check_port(target, privilege);
    return identify_port(target, registry_.make_link());
}

}  // namespace plotd
