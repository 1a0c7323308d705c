#include "plotd/daemon/jobs/device_editor.hpp"

#include <fmt/format.h>

#include "plotd/daemon/jobs/device_uris.hpp"
#include "plotd/daemon/log/log.hpp"
#include "plotd/daemon/machine/identification.hpp"
#include "plotd/drivers/scope/outlet.hpp"
#include "plotd/drivers/table.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/geometry/notation.hpp"
#include "plotd/protocol/job_options.hpp"

namespace plotd {
namespace {

constexpr const char* owners_only = "only the daemon's own user and root, on its Unix socket, may";

void check_options(const Options& options, Privilege privilege) {
    if (privilege != Privilege::owner && names_a_path(options)) {
        throw Error(fmt::format("{} name a file as the model", owners_only));
    }
}

bool misses_paper(const std::shared_ptr<const MachineDevice>& device) {
    return device && device->knows_size() && !device->reach_on(device->default_page()).has_area();
}

// Every later job would be cut away whole.
void check_paper(const std::shared_ptr<const MachineDevice>& device) {
    if (misses_paper(device)) {
        throw OptionError("offset", fmt::format("would put the paper beyond the bed of {} mm",
                                                to_string(device->default_page())));
    }
}

}  // namespace

// A guest may use only what the scan lists. A sound card may go only to the scope driver, as any
// other driver would take its name for a file's.
void DeviceEditor::check_target(const DeviceUri& uri, Privilege privilege) const {
    const auto is_listed = [&](const DeviceReport& found) {
        const DeviceUri scanned = DeviceUri::parse(found.uri);
        return scanned.target == uri.target &&
               (scanned.driver == "scope") == (uri.driver == "scope");
    };
    if (privilege != Privilege::owner && std::ranges::none_of(scan().devices, is_listed)) {
        throw Error(fmt::format("{} use {}, which `plotctl devices --scan` does not list",
                                owners_only, quote(uri.target)));
    }
}

DeviceList DeviceEditor::scan() const {
    DeviceList found{scan_ports()};
    std::ranges::move(scope::scan_sound_cards(), std::back_inserter(found.devices));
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

// What is stored may not suit a configuration that has been edited since. That must not keep the
// daemon from starting, and stays stored in case the edit is undone.
DeviceTable DeviceEditor::whole_table() const {
    DeviceTable table = configured_;
    const auto put = [&](const std::string& name, const DeviceUri& given, bool is_added) {
        try {
            table.put(make(name, given, is_added, stored_));
        } catch (const Error& error) {
            log::warning("{}: {} passed over: {}", name,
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
        configured_.contains(name) ? log::warning(
                                         "{}: the configuration now has a device of this name, so "
                                         "the added one is passed over",
                                         name)
                                   : put(name, uri, true);
    }
    if (!table.has_chosen_default() && table.contains(stored_.default_device)) {
        table.set_default(stored_.default_device);
    }
    return table;
}

NamedDevice DeviceEditor::make(const std::string& name, const DeviceUri& given, bool is_added,
                               const StoredDevices& stored) const {
    const auto found = stored.settings.find(lowercase(name));
    const bool has_settings =
        found != stored.settings.end() && found->second.driver == given.driver;
    const DeviceUri uri = has_settings ? with_settings(given, found->second.options) : given;
    return {name, uri,
            make_device(uri, configured_.profile_folder(),
                        was_machine_at(store_.machine_path(name), uri)),
            given, is_added};
}

// It is on disk before it takes effect, so that what a client was told survives a crash.
void DeviceEditor::commit(StoredDevices next, const std::function<void()>& apply) {
    next.write(store_.devices_path());
    std::swap(stored_, next);
    try {
        apply();
    } catch (const std::exception&) {
        stored_ = std::move(next);
        stored_.write(store_.devices_path());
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
    if (is_default && configured_.has_chosen_default()) {
        throw Error("the configuration names the default device");
    }
    const std::shared_ptr<const DeviceTable> table = registry_.table();
    const bool is_there = table->contains(name);
    const std::string known = is_there ? table->at(name).name : name;
    StoredDevices next = stored_;
    next.added[known] = resolved_uri(as_given, "");
    next.settings.erase(lowercase(name));
    next.default_device = is_default ? known : next.default_device;
    const NamedDevice named = make(known, next.added[known], true, next);
    if (privilege != Privilege::owner && named.device.as_file()) {
        throw Error(fmt::format("{} add a device that writes files", owners_only));
    }
    if (is_there) {
        check_heights(named);
    }
    check_paper(named.device.as_machine());
    commit(std::move(next), [&] {
        if (is_there) {
            registry_.change(named, {});
        }
        registry_.reload(whole_table());
    });
    return registry_.describe(known);
}

// The machine's origin and desk go with it, as another machine may get its name.
void DeviceEditor::remove(const std::string& name) {
    const std::lock_guard lock(mutex_);
    const auto is_it = [&](const auto& entry) { return lowercase(entry.first) == lowercase(name); };
    const auto found = std::ranges::find_if(stored_.added, is_it);
    if (found == stored_.added.end()) {
        throw Error(name.empty()
                        ? "name the device to remove"
                        : registry_.table()->at(name).name +
                              " was not added by a client, so take it out of the configuration");
    }
    const std::string known = found->first;
    const bool is_in_use = !configured_.contains(known);
    if (is_in_use && registry_.has_unfinished_jobs(known)) {
        throw Error(known + " has unfinished jobs. Cancel them first.");
    }
    StoredDevices next = stored_;
    next.added.erase(known);
    next.default_device = next.default_device == known ? "" : next.default_device;
    if (is_in_use) {
        next.settings.erase(lowercase(known));
    }
    commit(std::move(next), [&] { registry_.reload(whole_table()); });
    if (std::error_code absent; !registry_.table()->contains(known)) {
        std::filesystem::remove(store_.machine_path(known), absent);
        std::filesystem::remove(store_.desk_path(known), absent);
    }
}

DeviceReport DeviceEditor::set(const std::string& name, const Options& settings, bool resets,
                               Privilege privilege) {
    check_options(settings, privilege);
    const std::lock_guard lock(mutex_);
    const NamedDevice old =
        registry_.table()->at(name.empty() ? registry_.machine("")->name() : name);
    if (settings.empty() && !resets) {
        return with_settings_listed(old);
    }
    StoredDevices next = stored_;
    DeviceUri& stored = next.settings[lowercase(old.name)];
    if (resets || stored.driver != old.uri.driver) {
        stored = {old.uri.driver};
    }
    stored = resolved_uri(with_settings(stored, settings), "");
    const NamedDevice named = make(old.name, old.given, old.is_added, next);
    check_heights(named);
    if (settings.contains("offset") || !misses_paper(old.device.as_machine())) {
        check_paper(with_known_size(named));
    }
    commit(std::move(next), [&] { registry_.change(named, settings); });
    return with_settings_listed(named);
}

// A device that is not given its size has the one that the machine has reported, if it has.
std::shared_ptr<const MachineDevice> DeviceEditor::with_known_size(const NamedDevice& next) const {
    const std::shared_ptr<const MachineDevice> device = next.device.as_machine();
    const std::shared_ptr<Machine> machine = registry_.find_machine(next.name);
    const auto offset = next.uri.options.find("offset");
    const bool is_asked =
        device && !device->knows_size() && machine && offset != next.uri.options.end();
    return is_asked ? machine->known_device(Machine::Asking::never)
                          ->with_paper_at(parse_offset(offset->second))
                    : device;
}

// The new heights must lie within the range that the machine has reported. During a plot, `up` and
// `down` may not change places.
void DeviceEditor::check_heights(const NamedDevice& next) const {
    const std::shared_ptr<Machine> machine = registry_.find_machine(next.name);
    const Size page = next.device->default_page();
    const std::optional<PlotterTraits> plotter = next.device->plotter(page);
    if (!machine || !plotter || !plotter->heights) {
        return;
    }
    const std::optional<PenHeights> now =
        machine->known_device(Machine::Asking::never)->plotter(page).value().heights;
    const PenHeights& wanted = *plotter->heights;
    if (!now || (wanted.up == now->up && wanted.down == now->down)) {
        return;
    }
    const NamedDevice old = registry_.table()->at(next.name);
    const auto is_same = [&](const char* key) {
        const auto value = [&](const NamedDevice& named) {
            return named.uri.options.contains(key) ? named.uri.options.at(key) : "";
        };
        return value(old) == value(next);
    };
    if (old.uri.driver == next.uri.driver && is_same("pen") && is_same("model") &&
        is_same("z-range") && is_same("endstops")) {
        PenHeights{wanted.up, wanted.down, now->lowest, now->highest}.check();
    }
    if (machine->job_under_way() != 0 && (wanted.up - wanted.down) * (now->up - now->down) <= 0) {
        throw Error(fmt::format("with up={} and down={} the pen would not lift between strokes",
                                wanted.up, wanted.down));
    }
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

DeviceReport DeviceEditor::identify(const std::string& port, Privilege privilege) const {
    const bool is_bare = port.starts_with('/') || port.starts_with("tcp://");
    const DeviceUri uri = is_bare ? DeviceUri{"gcode", port} : DeviceUri::parse(port);
    check_target({"gcode", uri.target}, privilege);
    for (const NamedDevice& named : std::vector(registry_.table()->all())) {
        if (named.uri.target == uri.target && named.device.as_machine()) {
            throw Error(fmt::format(
                "{} is the port of {} already{}", uri.target, named.name,
                named.is_added ? fmt::format(". `plotctl remove {}` frees it.", named.name) : ""));
        }
    }
    return identify_port(uri.target, registry_.make_link());
}

}  // namespace plotd
