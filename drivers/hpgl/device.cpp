#include "plotd/drivers/hpgl/device.hpp"

#include "plotd/drivers/hpgl/controller.hpp"
#include "plotd/drivers/hpgl/instructions.hpp"
#include "plotd/drivers/kit/output/pen_file.hpp"

namespace plotd::hpgl {
namespace {

class HpglDevice final : public Device {
public:
    HpglDevice(Settings settings, std::filesystem::path folder)
        : settings_(std::move(settings)), folder_(std::move(folder)) {}

    Size default_page() const override { return settings_.default_page(); }
    std::optional<Rect> reach(Size page) const override { return Sheet(settings_, page).reach(); }
    std::optional<MotionModel> motion(Size page) const override { return settings_.motion(page); }

    std::unique_ptr<Output> open(const JobContext& job) const override {
        return std::make_unique<PenFile<Instructions, Sheet>>(
            job.create_file(folder_, ".hpgl"), settings_, Sheet(settings_, job.page));
    }

    const LinkSettings* link() const override {
        return settings_.link ? &*settings_.link : nullptr;
    }

    std::unique_ptr<Controller> make_controller(ProtocolIo& io,
                                                Calibration& /*calibration*/) const override {
        return settings_.has_replies ? make_two_way_controller(settings_, io)
                                     : make_write_only_controller(settings_, io);
    }

private:
    Settings settings_;
    std::filesystem::path folder_;
};

}  // namespace

std::unique_ptr<Device> make_device(DeviceSetup& setup) {
    const Settings settings = Settings::read(setup);
    return std::make_unique<HpglDevice>(settings, settings.link ? "" : setup.folder());
}

std::unique_ptr<Device> make_device_from(Settings settings) {
    return std::make_unique<HpglDevice>(std::move(settings), "");
}

}  // namespace plotd::hpgl
