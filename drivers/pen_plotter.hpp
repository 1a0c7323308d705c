// What the drivers of pen plotters share, whether they drive the machine or write files for it.
#pragma once

#include "plotd/drivers/file_device.hpp"
#include "plotd/drivers/kit/output/pen_file.hpp"

namespace plotd {

// A blade's holder leads its tip, and has to stay on the bed.
template <class Sheet>
Rect tip_reach(const Sheet& sheet, const Desk& desk) {
    return sheet.reach().grown(-desk.blade.offset);
}

// The parking place on the page, clamped to the bed.
template <class Sheet>
std::optional<PagePoint> park_place(const Sheet& sheet, const Desk& desk) {
    if (!desk.park) {
        return std::nullopt;
    }
    const PagePoint place = sheet.placement().from_corner(*desk.park);
    const Rect bed = sheet.bed();
    return PagePoint{std::max(bed.left, std::min(place.x, bed.right)),
                     std::max(bed.top, std::min(place.y, bed.bottom))};
}

// `Kind` is FileDevice or MachineDevice. `Sheet` lays a page on the bed that `Settings` describes.
template <class Kind, class Settings, class Sheet>
class PenPlotter : public Kind {
public:
    template <class... KindArguments>
    explicit PenPlotter(Settings settings, KindArguments... arguments)
        : Kind(std::move(arguments)...), settings_(std::move(settings)) {}

    Size default_page() const final { return settings_.default_page(); }
    std::optional<Rect> reach(Size page) const final {
        return tip_reach(Sheet(settings_, page), settings_.desk);
    }
    std::optional<MotionModel> motion(Size page) const final { return settings_.motion(page); }

    std::optional<PlotterTraits> plotter(Size page) const final {
        const Sheet sheet(settings_, page);
        const Desk& desk = settings_.desk;
        return PlotterTraits{sheet.placement().is_turned(),
                             settings_.carousel(),
                             sheet.bed(),
                             park_place(sheet, desk),
                             desk.blade,
                             settings_.heights(),
                             UnitGrid{settings_.coarse_unit(), sheet.to_page({0, 0})},
                             Settings::is_axidraw,
                             sheet.placement().to_corner(),
                             desk.asks_for_paper,
                             desk.is_cutter || desk.blade.is_fitted(),
                             desk.pen_widths};
    }

protected:
    Settings settings_;
};

// Writes a file for each job, in the language that `Instructions` writes.
template <class Instructions, class Settings, class Sheet>
class PenFileDevice final : public PenPlotter<FileDevice, Settings, Sheet> {
public:
    PenFileDevice(Settings settings, std::filesystem::path folder, std::string ending)
        : PenFileDevice::PenPlotter(std::move(settings), std::move(folder)),
          ending_(std::move(ending)) {}

    std::unique_ptr<Output> open(const JobContext& job) const override {
        return std::make_unique<PenFile<Instructions, Sheet>>(
            job.create_file(this->folder(), ending_), this->settings_,
            Sheet(this->settings_, job.page));
    }

private:
    std::string ending_;
};

// For a machine's placement(). The option `turn` is added to `options`.
template <class Sheet, class Settings>
PagePlacement placement_of(const Settings& settings, Size page, Options anchors, Options options) {
    const Sheet sheet(settings, page);
    const AxisPoint corner = sheet.to_axes({0, 0});
    const AxisPoint right = sheet.to_axes({1, 0});
    const AxisPoint down = sheet.to_axes({0, 1});
    options["turn"] = settings.may_turn ? "on" : "off";
    return {Matrix::affine(std::round(right.x - corner.x), std::round(right.y - corner.y),
                           std::round(down.x - corner.x), std::round(down.y - corner.y), corner.x,
                           corner.y),
            sheet.bed(), Rect::of(page).intersection(tip_reach(sheet, settings.desk)),
            std::move(anchors), std::move(options)};
}

}  // namespace plotd
