// The part of the Spool that keeps its devices and machines, and changes them.
#include "plotd/daemon/log.hpp"
#include "plotd/daemon/spool/spool.hpp"
#include "plotd/protocol/strings.hpp"
#include "plotd/protocol/units.hpp"

namespace plotd {

std::shared_ptr<const DeviceTable> Spool::devices() const {
    const std::lock_guard lock(devices_mutex_);
    return devices_;
}

Spool::Machines Spool::machines() const {
    const std::lock_guard lock(devices_mutex_);
    return machines_;
}

std::shared_ptr<Machine> Spool::find_machine(const std::string& name) const {
    const std::lock_guard lock(devices_mutex_);
    const auto found = machines_.find(name);
    return found == machines_.end() ? nullptr : found->second;
}

std::shared_ptr<Machine> Spool::machine(const std::string& name) const {
    const Machines all = machines();
    if (name.empty() && all.size() == 1) {
        return all.begin()->second;
    }
    const auto found =
        all.find(devices()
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

std::vector<Ticket> Spool::tickets_for(const std::string& machine) const {
    const std::lock_guard lock(mutex_);
    std::vector<Ticket> tickets;
    for (const auto& [id, job] : jobs_) {
        const std::vector<Part> parts = job->record().parts;
        for (std::size_t i = 0; i < parts.size(); ++i) {
            if (parts[i].is_machine && parts[i].device == machine && !is_finished(parts[i].state)) {
                tickets.push_back({job, i});
            }
        }
    }
    return tickets;
}

// A device with a state of its own, such as an open port or a picture, is kept if its URI is the
// same.
void Spool::reload(DeviceTable devices) {
    const std::lock_guard reloading(reload_mutex_);
    Machines retired = machines();
    Machines kept;
    for (const NamedDevice& old : std::vector(this->devices()->all())) {
        const auto now = std::ranges::find(devices.all(), old.name, &NamedDevice::name);
        const bool is_same = now != devices.all().end() && now->uri == old.uri;
        const bool is_busy = retired.contains(old.name) && !tickets_for(old.name).empty();
        if (is_busy && !is_same) {
            log::warning(
                "{} has unfinished jobs, so it stays as it was; reload again when they are over",
                old.name);
        }
        if (is_busy || (is_same && (retired.contains(old.name) || !old.device->needs_journal()))) {
            devices.put(old);
            kept.insert(retired.extract(old.name));
        }
    }
    for (const auto& [name, machine] : retired) {
        machine->request_stop();
        machine->await_stop();
    }
    for (const NamedDevice& named : devices.all()) {
        if (named.device->link() != nullptr && !kept.contains(named.name)) {
            const auto& machine = kept[named.name] = std::make_shared<Machine>(named);
            std::ranges::for_each(tickets_for(named.name),
                                  [&](const Ticket& ticket) { machine->enqueue(ticket); });
        }
    }
    std::shared_ptr<const DeviceTable> table = std::make_shared<DeviceTable>(std::move(devices));
    const std::lock_guard lock(devices_mutex_);
    devices_.swap(table);
    machines_.swap(kept);
}

DeviceList Spool::list_devices() const {
    DeviceList list;
    const std::shared_ptr<const DeviceTable> table = devices();
    for (const NamedDevice& named : table->all()) {
        list.devices.push_back(describe(*table, named));
    }
    return list;
}

DeviceReport Spool::describe(const std::string& device) const {
    const std::shared_ptr<const DeviceTable> table = devices();
    return describe(*table, table->select({device}).front());
}

DeviceReport Spool::describe(const DeviceTable& table, const NamedDevice& named) const {
    DeviceReport report{.name = named.name,
                        .driver = named.uri.driver,
                        .state = "ready",
                        .is_default = named.name == table.default_device().name,
                        .page = to_string(named.device->default_page()),
                        .uri = to_string(named.uri),
                        .is_machine = named.device->link() != nullptr};
    named.device->describe(report);
    if (const std::shared_ptr<Machine> machine = find_machine(named.name)) {
        machine->describe(report);
    }
    return report;
}

void Spool::describe_displays(Status& status) const {
    const std::shared_ptr<const DeviceTable> table = devices();
    for (const NamedDevice& named : table->all()) {
        DeviceReport report;
        named.device->describe(report);
        if (report.refresh_hz > 0 &&
            (status.refresh_hz == 0 || report.refresh_hz < status.refresh_hz)) {
            status.refresh_hz = report.refresh_hz;
        }
        status.dropped_frames += report.dropped_frames;
        status.underruns += report.underruns;
    }
}

}  // namespace plotd
