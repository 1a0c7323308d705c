// The devices, and the state of each machine, as a browser shows them.
#pragma once

#include "plotd/daemon/web/beds.hpp"

namespace plotd::web {

struct MachineStatus {
    std::string name;
    std::vector<double> carriage;  // on its axes; empty while it is not connected
    bool is_position_lost = false;
    bool has_z_pen = false;
    bool has_switches = false;
    std::optional<double> pen_speed;
    std::optional<double> pen_height;
    std::vector<std::string> orders;  // that it would take now
    std::optional<BedScene> bed;

    static void fields(auto& self, auto&& visit) {
        visit("name", self.name);
        visit("carriage", self.carriage);
        visit("position_lost", self.is_position_lost);
        visit("z_pen", self.has_z_pen);
        visit("switches", self.has_switches);
        visit("pen_speed", self.pen_speed);
        visit("pen_height", self.pen_height);
        visit("orders", self.orders);
        visit("bed", self.bed);
    }
};

// The list of devices, with more about the machines among them.
struct DeviceOverview {
    std::vector<DeviceReport> devices;
    std::vector<MachineStatus> machines;

    static DeviceOverview of(const DeviceRegistry& registry);

    static void fields(auto& self, auto&& visit) {
        visit("devices", self.devices);
        visit("machines", self.machines);
    }
};

}  // namespace plotd::web
