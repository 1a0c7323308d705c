#include "plotd/daemon/devices/device_registry.hpp"

#include <fmt/format.h>

#include "plotd/daemon/log/log.hpp"
#include "plotd/drivers/table.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/geometry/notation.hpp"

namespace plotd {
namespace {

std::optional<std::string> value_of(const NamedDevice& named, std::string_view key) {
    const auto found = named.uri.options.find(key);
    return found == named.uri.options.end() ? std::nullopt : std::optional(found->second);
}

// The quoted name of the first changed option that may not change during a job.
std::optional<std::string> changed_fixed_option(const NamedDevice& old, const NamedDevice& next) {
    for (const OptionSpec& spec : find_driver(next.uri.driver).options()) {
        if (!spec.is_live && value_of(old, spec.name) != value_of(next, spec.name)) {
            return quote(spec.name);
        }
    }
    return std::nullopt;
}

// Whether the device can keep its open port, or the picture that it shows.
bool keeps_connection(const NamedDevice& old, const NamedDevice& next) {
    if (old.uri.driver != next.uri.driver) {
        return false;
    }
    if (old.device.as_machine() && next.device.as_machine()) {
        return old.device.as_machine()->link() == next.device.as_machine()->link();
    }
    return old.device.as_display() && next.device.as_display() && old.uri.target == next.uri.target;
}

}  // namespace

std::shared_ptr<const DeviceTable> DeviceRegistry::table() const {
    const std::lock_guard lock(mutex_);
    return devices_;
}

DeviceRegistry::Machines DeviceRegistry::machines() const {
    const std::lock_guard lock(mutex_);
    return machines_;
}

std::shared_ptr<Machine> DeviceRegistry::find_machine(const std::string& name) const {
    const std::lock_guard lock(mutex_);
    const auto found = machines_.find(name);
    return found == machines_.end() ? nullptr : found->second;
}

std::shared_ptr<Machine> DeviceRegistry::machine(const std::string& name) const {
    const Machines all = machines();
    if (name.empty() && all.size() == 1) {
        return all.begin()->second;
    }
    const auto found =
        all.find(table()
                     ->select(name.empty() ? std::vector<std::string>() : std::vector{name})
                     .front()
                     .name);
    if (found == all.end()) {
        std::vector<std::string> names;
        for (const auto& entry : all) {
            names.push_back(entry.first);
        }
        throw Error(names.empty() ? "no device is a machine"
                                  : "name one of the machines: " + join(names));
    }
    return found->second;
}

DeviceReport DeviceRegistry::operate(const DeviceRequest& request) const {
    const std::shared_ptr<Machine> machine = this->machine(request.device);
    machine->operate([&](MachineConnection& connection) {
        switch (request.verb) {
        case DeviceRequest::Verb::pen_up:
            return connection.set_pen(false);
        case DeviceRequest::Verb::pen_down:
            return connection.set_pen(true);
        case DeviceRequest::Verb::jog:
            return connection.jog(request.by);
        case DeviceRequest::Verb::home:
            return connection.home();
        case DeviceRequest::Verb::set_origin:
            return connection.set_origin(false);
        case DeviceRequest::Verb::set_corner:
            return connection.set_origin(true);
        case DeviceRequest::Verb::motors_off:
            return connection.switch_motors_off();
        case DeviceRequest::Verb::name:
            return request.machine_name.empty() ? connection.begin(std::nullopt)
                                                : connection.name_machine(request.machine_name);
        case DeviceRequest::Verb::same:
            return connection.accept_machine();
        case DeviceRequest::Verb::replaced:
            return connection.replace_machine(machine->desk());
        default:
            throw std::logic_error("that request is no order for a machine");
        }
    });
    return describe(machine->name());
}

void DeviceRegistry::reload(DeviceTable devices, const std::string& forced) {
    const std::lock_guard reloading(reload_mutex_);
    install(std::move(devices), {forced});
}

// A machine or a display with an unchanged URI is kept, with its open port or its picture.
void DeviceRegistry::install(DeviceTable devices, const std::set<std::string>& renewed) {
    Machines retired = machines();
    Machines kept;
    for (const NamedDevice& old : std::vector(this->table()->all())) {
        const auto now = std::ranges::find(devices.all(), old.name, &NamedDevice::name);
        const bool is_same = now != devices.all().end() && now->uri == old.uri;
        const bool is_busy = retired.contains(old.name) && !renewed.contains(old.name) &&
                             has_unfinished_jobs(old.name);
        if (is_busy && !is_same) {
            log::warning(
                "{} has unfinished jobs, so it stays as it was; reload again when they are over",
                old.name);
        }
        if (is_busy || (is_same && !old.device.as_file())) {
            devices.put(is_same
                            ? NamedDevice{old.name, old.uri, old.device, now->given, now->is_added}
                            : old);
            kept.insert(retired.extract(old.name));
        }
    }
    for (const auto& [name, machine] : retired) {
        machine->request_stop();
        machine->await_stop();
        roster_.remove(name);
    }
    std::vector<std::shared_ptr<Machine>> made;
    for (const NamedDevice& named : devices.all()) {
        if (named.device.as_machine() && !kept.contains(named.name)) {
            kept[named.name] = made.emplace_back(std::make_shared<Machine>(
                MachineSetup{named.name, named.uri, named.device.as_machine(),
                             store_.machine_path(named.name), devices.profile_folder(),
                             store_.desk_path(named.name)},
                make_link_, roster_));
        }
    }
    for (const std::shared_ptr<Machine>& machine : made) {
        std::ranges::for_each(backlog_(machine->name()),
                              [&](const auto& job) { machine->enqueue(job); });
        machine->start();
    }
    std::shared_ptr<const DeviceTable> table = std::make_shared<DeviceTable>(std::move(devices));
    const std::lock_guard lock(mutex_);
    devices_.swap(table);
    machines_.swap(kept);
}

// Throws Error if the change would spoil a job that is under way. Live options may always change.
// While the job is paused the port may change too, and while it is held any option may. That is
// safe because each resume checks the machine and the placement. The exception is `offset`: it says
// that the paper has moved, and a plot that has begun does not follow the paper.
void DeviceRegistry::check_undisturbed(const NamedDevice& old, const NamedDevice& next) const {
    const std::shared_ptr<Machine> machine = find_machine(next.name);
    if (machine && !next.device.as_machine() && has_unfinished_jobs(next.name)) {
        throw Error(next.name + " has unfinished jobs, so it must stay a machine");
    }
    const std::uint64_t job = machine ? machine->job_under_way()
                                      : (old.device.as_display() ? describe(next.name).job : 0);
    const auto is_job = [&](JobState state) { return machine && machine->state_on_bed() == state; };
    const bool only_moves =
        old.uri.driver == next.uri.driver && old.uri.options == next.uri.options;
    const bool moves_paper = value_of(old, "offset") != value_of(next, "offset");
    if (job == 0 || (is_job(JobState::held) && !moves_paper) ||
        (is_job(JobState::paused) && only_moves)) {
        return;
    }
    if (const std::optional<std::string> fixed =
            keeps_connection(old, next) ? changed_fixed_option(old, next) : "its connection") {
        throw Error(fmt::format(
            "{} cannot be changed while job {} is under way on {}. {} that first.", *fixed, job,
            next.name, machine && only_moves ? "Pause" : "Finish or cancel"));
    }
}

void DeviceRegistry::change(const NamedDevice& next, const Options& keys,
                            const std::optional<NamedDevice>& partner) {
    const std::lock_guard reloading(reload_mutex_);
    DeviceTable devices = *table();
    const NamedDevice old = devices.at(next.name);
    check_undisturbed(old, next);
    devices.put(next);
    if (partner) {
        check_undisturbed(devices.at(partner->name), *partner);
        devices.put(*partner);
        return install(std::move(devices), {next.name, partner->name});
    }
    const std::shared_ptr<Machine> machine = find_machine(next.name);
    const bool is_live = keeps_connection(old, next) && !changed_fixed_option(old, next);
    if (machine && keeps_connection(old, next)) {
        const std::shared_ptr<const MachineDevice> device = next.device.as_machine();
        is_live ? machine->retune(device, keys) : machine->reconfigure(device);
    } else if (is_live) {
        old.device.as_display()->retune(*next.device.as_display());
        devices.put({next.name, next.uri, old.device, next.given, next.is_added});
    } else {
        return install(std::move(devices), {next.name});
    }
    const std::lock_guard lock(mutex_);
    devices_ = std::make_shared<DeviceTable>(std::move(devices));
}

void DeviceRegistry::wake_machines_of(const JobRecord& record) const {
    for (const Part& part : record.parts) {
        if (const std::shared_ptr<Machine> machine = find_machine_of(part)) {
            machine->wake();
        }
    }
}

void DeviceRegistry::review_queues() const {
    for (const auto& [name, machine] : machines()) {
        machine->review_queue();
    }
}

std::set<std::uint64_t> DeviceRegistry::jobs_at_desks() const {
    std::set<std::uint64_t> jobs;
    for (const auto& [name, machine] : machines()) {
        jobs.insert(machine->job_at_desk());
    }
    return jobs;
}

void DeviceRegistry::stop() {
    for (const auto& [name, machine] : machines()) {
        machine->request_stop();
    }
    for (const auto& [name, machine] : machines()) {
        machine->await_stop();
    }
}

DeviceList DeviceRegistry::list_devices() const {
    DeviceList list;
    const std::shared_ptr<const DeviceTable> table = this->table();
    for (const NamedDevice& named : table->all()) {
        list.devices.push_back(describe(*table, named));
    }
    return list;
}

DeviceReport DeviceRegistry::describe(const std::string& device) const {
    const std::shared_ptr<const DeviceTable> table = this->table();
    return describe(*table, table->at(device));
}

DeviceReport DeviceRegistry::describe(const DeviceTable& table, const NamedDevice& named) const {
    DeviceReport report{.name = named.name,
                        .driver = named.uri.driver,
                        .state = "ready",
                        .is_default = named.name == table.default_device().name,
                        .page = to_string(named.device->default_page()),
                        .uri = to_string(named.uri),
                        .is_machine = named.device.as_machine() != nullptr,
                        .has_screen = named.device->has_screen(),
                        .has_pixels = named.device->has_pixels(),
                        .has_margins = find_driver(named.uri.driver).has_margins};
    if (const auto display = named.device.as_display()) {
        display->describe(report);
    }
    if (const auto files = named.device.as_file()) {
        report.note = "writes files in " + files->folder().string();
    }
    if (const std::shared_ptr<Machine> machine = find_machine(named.name)) {
        machine->describe(report);
    }
    return report;
}

void DeviceRegistry::describe_displays(Status& status) const {
    const std::shared_ptr<const DeviceTable> table = this->table();
    for (const NamedDevice& named : table->all()) {
        DeviceReport report;
        if (const auto display = named.device.as_display()) {
            display->describe(report);
        }
        if (report.refresh_hz > 0 &&
            (status.refresh_hz == 0 || report.refresh_hz < status.refresh_hz)) {
            status.refresh_hz = report.refresh_hz;
        }
        status.dropped_frames += report.dropped_frames;
        status.underruns += report.underruns;
    }
}

}  // namespace plotd
