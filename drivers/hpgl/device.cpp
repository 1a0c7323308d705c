#include "plotd/drivers/hpgl/device.hpp"

#include "plotd/drivers/hpgl/controller.hpp"
#include "plotd/drivers/hpgl/instructions.hpp"
#include "plotd/drivers/hpgl/options.hpp"
#include "plotd/drivers/kit/motion/pen_plotter.hpp"
#include "plotd/drivers/kit/output/pen_file.hpp"

namespace plotd::hpgl {
namespace {

class HpglFiles final : public PenPlotter<FileDevice, Settings, Sheet> {
public:
    using PenPlotter::PenPlotter;

    std::unique_ptr<Output> open(const JobContext& job) const override {
        return std::make_unique<PenFile<Instructions, Sheet>>(
            job.create_file(folder(), ".hpgl"), settings_, Sheet(settings_, job.page));
    }
};

class HpglMachine final : public PenPlotter<MachineDevice, Settings, Sheet> {
public:
    using PenPlotter::PenPlotter;

    const LinkSettings& link() const override { return *settings_.link; }

    std::unique_ptr<Controller> make_controller(ProtocolIo& io,
                                                Calibration& /*calibration*/) const override {
        return settings_.has_replies ? make_two_way_controller(settings_, io)
                                     : make_write_only_controller(settings_, io);
    }
};

AnyDevice make_device(DeviceSetup& setup) {
    const Settings settings = Settings::read(setup);
    if (settings.link) {
        return make_machine(settings);
    }
    return std::make_shared<HpglFiles>(settings, setup.folder());
}

}  // namespace

const Driver driver{"hpgl", option_table, make_device};

std::shared_ptr<const MachineDevice> make_machine(Settings settings) {
    return std::make_shared<HpglMachine>(std::move(settings));
}

}  // namespace plotd::hpgl
