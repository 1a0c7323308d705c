#include "plotd/drivers/gcode/device.hpp"

#include "plotd/drivers/gcode/grbl.hpp"
#include "plotd/drivers/gcode/instructions.hpp"
#include "plotd/drivers/gcode/marlin.hpp"
#include "plotd/drivers/kit/output/pen_file.hpp"

namespace plotd::gcode {
namespace {

class GcodeDevice final : public Device {
public:
    GcodeDevice(Settings settings, std::filesystem::path folder)
        : settings_(std::move(settings)), folder_(std::move(folder)) {}

    Size default_page() const override { return settings_.bed.value_or(Device::default_page()); }
    std::optional<Rect> reach(Size page) const override { return Sheet(settings_, page).reach(); }
    std::optional<MotionModel> motion(Size page) const override { return settings_.motion(page); }

    std::unique_ptr<Output> open(const JobContext& job) const override {
        return std::make_unique<PenFile<Instructions, Sheet>>(
            job.create_file(folder_, ".gcode"), settings_, Sheet(settings_, job.page));
    }

    const LinkSettings* link() const override {
        return settings_.link ? &*settings_.link : nullptr;
    }

    std::unique_ptr<Controller> make_controller(ProtocolIo& io,
                                                Calibration& calibration) const override {
        return settings_.is_marlin() ? make_marlin(settings_, io)
                                     : make_grbl(settings_, io, calibration);
    }

private:
    Settings settings_;
    std::filesystem::path folder_;
};

}  // namespace

std::unique_ptr<Device> make_device(DeviceSetup& setup) {
    const Settings settings = Settings::read(setup);
    if (settings.link && settings.is_marlin() && !settings.bed) {
        throw OptionError("size", "is needed, as Marlin does not tell how large its bed is");
    }
    return std::make_unique<GcodeDevice>(settings, settings.link ? "" : setup.folder());
}

std::unique_ptr<Device> make_device_from(Settings settings) {
    return std::make_unique<GcodeDevice>(std::move(settings), "");
}

}  // namespace plotd::gcode
