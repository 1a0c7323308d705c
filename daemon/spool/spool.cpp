#include "plotd/daemon/spool/spool.hpp"

#include "plotd/daemon/spool/state_folder.hpp"
#include "plotd/protocol/units.hpp"

namespace plotd {

Spool::Spool(const std::filesystem::path& folder, DeviceTable devices, const Limits& limits)
    : lock_(lock_state_folder(folder)),
      index_(folder / "jobs.sqlite"),
      devices_(std::move(devices)),
      limits_(limits) {}

std::uint64_t Spool::open_job() {
    const std::uint64_t id = index_.add_job();
    ++open_jobs_;
    return id;
}

DeviceList Spool::list_devices() const {
    DeviceList list;
    for (const NamedDevice& named : devices_.all()) {
        list.devices.push_back({.name = named.name,
                                .driver = named.uri.driver,
                                .state = "ready",
                                .is_default = &named == &devices_.default_device(),
                                .page = to_string(named.device->default_page()),
                                .uri = to_string(named.uri)});
    }
    return list;
}

}  // namespace plotd
