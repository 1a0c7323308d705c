#include "plotd/drivers/ebb/device.hpp"

#include "plotd/drivers/ebb/controller.hpp"
#include "plotd/drivers/pen_plotter.hpp"
#include "plotd/protocol/geometry/notation.hpp"

namespace plotd::ebb {
namespace {

class EbbMachine final : public PenPlotter<MachineDevice, Settings, Sheet> {
public:
    using PenPlotter::PenPlotter;

    const LinkSettings& link() const override { return settings_.link; }

    std::unique_ptr<Controller> make_controller(ProtocolIo& io,
                                                MachineMemory& memory) const override {
        return ebb::make_controller(settings_, io, memory);
    }

    std::shared_ptr<const MachineDevice> with(const MachineMemory& memory) const override {
        Settings settings = settings_;
        settings.origin = memory.origin;
        return std::make_shared<EbbMachine>(settings);
    }

    std::shared_ptr<const MachineDevice> with_paper_at(CornerOffset offset) const override {
        Settings settings = settings_;
        settings.desk.paper = offset;
        return std::make_shared<EbbMachine>(settings);
    }

    void retune(Controller& controller) const override { retune_controller(controller, settings_); }

    bool has_button() const override { return true; }
    bool connects_harmlessly() const override { return true; }
    bool knows_size() const override { return true; }

    PagePlacement placement(Size page) const override {
        return placement_of<Sheet>(settings_, page, {{"driver", "ebb"}},
                                   {{"size", to_string(settings_.bed)}});
    }
};

AnyDevice make_device(DeviceSetup& setup) {
    return std::make_shared<EbbMachine>(Settings::read(setup));
}

}  // namespace

const Driver driver{"ebb", option_table, make_device, &setup_guide};

}  // namespace plotd::ebb
