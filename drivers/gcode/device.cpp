#include "plotd/drivers/gcode/device.hpp"

#include "plotd/drivers/gcode/grbl.hpp"
#include "plotd/drivers/gcode/instructions.hpp"
#include "plotd/drivers/gcode/marlin.hpp"
#include "plotd/drivers/gcode/options.hpp"
#include "plotd/drivers/kit/motion/pen_plotter.hpp"
#include "plotd/drivers/kit/output/pen_file.hpp"

namespace plotd::gcode {
namespace {

class GcodeFiles final : public PenPlotter<FileDevice, Settings, Sheet> {
public:
    using PenPlotter::PenPlotter;

    std::unique_ptr<Output> open(const JobContext& job) const override {
        return std::make_unique<PenFile<Instructions, Sheet>>(
            job.create_file(folder(), ".gcode"), settings_, Sheet(settings_, job.page));
    }
};

class GcodeMachine final : public PenPlotter<MachineDevice, Settings, Sheet> {
public:
    using PenPlotter::PenPlotter;

    const LinkSettings& link() const override { return *settings_.link; }

    std::unique_ptr<Controller> make_controller(ProtocolIo& io,
                                                Calibration& calibration) const override {
        return settings_.is_marlin() ? make_marlin(settings_, io)
                                     : make_grbl(settings_, io, calibration);
    }
};

AnyDevice make_device(DeviceSetup& setup) {
    const Settings settings = Settings::read(setup);
    if (settings.link && settings.is_marlin() && !settings.bed) {
        throw OptionError("size", "is needed, as Marlin does not tell how large its bed is");
    }
    if (settings.link) {
        return make_machine(settings);
    }
    return std::make_shared<GcodeFiles>(settings, setup.folder());
}

}  // namespace

const Driver driver{"gcode", option_table, make_device};

std::shared_ptr<const MachineDevice> make_machine(Settings settings) {
    return std::make_shared<GcodeMachine>(std::move(settings));
}

}  // namespace plotd::gcode
