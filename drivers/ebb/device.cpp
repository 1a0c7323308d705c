#include "plotd/drivers/ebb/device.hpp"

#include "plotd/drivers/ebb/controller.hpp"
#include "plotd/drivers/ebb/options.hpp"
#include "plotd/drivers/kit/motion/pen_plotter.hpp"

namespace plotd::ebb {
namespace {

class EbbMachine final : public PenPlotter<MachineDevice, Settings, Sheet> {
public:
    using PenPlotter::PenPlotter;

    const LinkSettings& link() const override { return settings_.link; }

    std::unique_ptr<Controller> make_controller(ProtocolIo& io,
                                                Calibration& /*calibration*/) const override {
        return ebb::make_controller(settings_, io);
    }
};

AnyDevice make_device(DeviceSetup& setup) {
    return make_machine(Settings::read(setup));
}

}  // namespace

const Driver driver{"ebb", option_table, make_device};

std::shared_ptr<const MachineDevice> make_machine(Settings settings) {
    return std::make_shared<EbbMachine>(std::move(settings));
}

}  // namespace plotd::ebb
