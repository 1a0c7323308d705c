#include "plotd/drivers/hpgl/device.hpp"

#include <fmt/format.h>

#include "plotd/drivers/hpgl/controller.hpp"
#include "plotd/drivers/hpgl/facts.hpp"
#include "plotd/drivers/hpgl/instructions.hpp"
#include "plotd/drivers/pen_plotter.hpp"

namespace plotd::hpgl {
namespace {

class HpglMachine final : public PenPlotter<MachineDevice, Settings, Sheet> {
public:
    using PenPlotter::PenPlotter;

    const LinkSettings& link() const override { return *settings_.link; }

    std::unique_ptr<Controller> make_controller(ProtocolIo& io,
                                                MachineMemory& memory) const override {
        return settings_.has_replies ? make_two_way_controller(settings_, io, memory)
                                     : make_write_only_controller(settings_, io);
    }

    std::shared_ptr<const MachineDevice> with(const MachineMemory& memory) const override {
        return std::make_shared<HpglMachine>(with_facts(settings_, memory.facts));
    }

    std::shared_ptr<const MachineDevice> with_paper_at(CornerOffset offset) const override {
        Settings settings = settings_;
        settings.desk.paper = offset;
        return std::make_shared<HpglMachine>(settings);
    }

    void retune(Controller& controller) const override {
        dynamic_cast<HpglController&>(controller).retune(settings_);
    }

    bool feeds_paper() const override { return settings_.profile.feeds_paper; }
    bool connects_harmlessly() const override { return true; }
    bool can_set_origin() const override { return false; }
    bool can_release_motors() const override { return false; }
    bool knows_size() const override { return settings_.paper || !settings_.has_replies; }

    PagePlacement placement(Size page) const override {
        Options anchors{{"driver", "hpgl"}, {"unit", fmt::format("{} mm", settings_.profile.unit)}};
        if (!settings_.hard_clip.empty()) {
            anchors["plotting area"] = settings_.hard_clip;
        }
        return placement_of<Sheet>(
            settings_, page, anchors,
            {{"paper", settings_.paper_for(page).name}, {"model", settings_.profile.name}});
    }
};

AnyDevice make_device(DeviceSetup& setup) {
    const Settings settings = Settings::read(setup);
    if (settings.link) {
        return std::make_shared<HpglMachine>(settings);
    }
    return std::make_shared<PenFileDevice<Instructions, Settings, Sheet>>(settings, setup.folder(),
                                                                          ".hpgl");
}

}  // namespace

const Driver driver{.name = "hpgl",
                    .options = option_table,
                    .make = make_device,
                    .guide = &setup_guide,
                    .has_margins = true};

}  // namespace plotd::hpgl
