#include "plotd/drivers/gcode/device.hpp"

#include "plotd/drivers/gcode/controller.hpp"
#include "plotd/drivers/gcode/grbl_facts.hpp"
#include "plotd/drivers/gcode/instructions.hpp"
#include "plotd/drivers/gcode/marlin_replies.hpp"
#include "plotd/drivers/pen_plotter.hpp"
#include "plotd/protocol/geometry/notation.hpp"

namespace plotd::gcode {
namespace {

class GcodeMachine final : public PenPlotter<MachineDevice, Settings, Sheet> {
public:
    using PenPlotter::PenPlotter;

    const LinkSettings& link() const override { return *settings_.link; }

    std::unique_ptr<Controller> make_controller(ProtocolIo& io,
                                                MachineMemory& memory) const override {
        return settings_.is_marlin() ? make_marlin(settings_, io, memory)
                                     : make_grbl(settings_, io, memory);
    }

    std::shared_ptr<const MachineDevice> with(const MachineMemory& memory) const override {
        Settings settings = settings_;
        if (settings.is_marlin()) {
            settings = with_marlin_facts(settings, memory.facts);
        } else if (const std::optional<GrblFacts> facts = GrblFacts::from_options(memory.facts)) {
            settings = with_grbl_facts(settings, *facts);
        }
        settings.shift = memory.origin;
        return std::make_shared<GcodeMachine>(settings);
    }

    std::shared_ptr<const MachineDevice> with_paper_at(CornerOffset offset) const override {
        Settings settings = settings_;
        settings.desk.paper = offset;
        return std::make_shared<GcodeMachine>(settings);
    }

    void retune(Controller& controller) const override {
        dynamic_cast<GcodeController&>(controller).retune(settings_);
    }

    bool has_own_lines(Controller::Moment moment) const override {
        return settings_.has_own_lines(moment);
    }

    void check_own_lines() const override { settings_.check_own_moves(); }
    bool is_told_to_home_z() const override {
        return settings_.homes_z || settings_.has_sprung_lift;
    }
    std::optional<std::string> pen_change_risk() const override {
        return settings_.pen_change_risk();
    }

    bool has_switches() const override {
        return settings_.is_marlin() ? settings_.endstops != false : settings_.reports_switches;
    }
    bool knows_size() const override { return settings_.bed.has_value(); }

    PagePlacement placement(Size page) const override {
        Options anchors = settings_.anchors;
        anchors["driver"] = settings_.is_marlin() ? "gcode, for Marlin" : "gcode";
        return placement_of<Sheet>(settings_, page, anchors,
                                   {{"size", to_string(settings_.default_page())},
                                    {"origin", settings_.origin_name},
                                    {"x-axis", settings_.axes.x > 0 ? "right" : "left"},
                                    {"y-axis", settings_.axes.y > 0 ? "up" : "down"}});
    }
};

AnyDevice make_device(DeviceSetup& setup) {
    const Settings settings = Settings::read(setup);
    if (settings.link && settings.is_marlin() && !settings.bed) {
        throw OptionError("size", "is needed, as Marlin does not tell how large its bed is");
    }
    if (settings.link) {
        settings.check_own_moves();
        return std::make_shared<GcodeMachine>(settings);
    }
    return std::make_shared<PenFileDevice<Instructions, Settings, Sheet>>(settings, setup.folder(),
                                                                          ".gcode");
}

}  // namespace

const Driver driver{"gcode", option_table, make_device, &setup_guide};

}  // namespace plotd::gcode
