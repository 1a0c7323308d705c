// PNG files: one for each job, or for each of its frames.
#include <fmt/format.h>

#include "plotd/drivers/driver.hpp"
#include "plotd/drivers/raster/painter.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd::raster {
namespace {

struct RasterSettings {
    std::filesystem::path folder;
    double dpi;
    bool is_transparent;
    bool is_antialiased;

    Sampling sampling() const { return {dpi / 25.4, is_antialiased}; }
    double pixels_in(double mm) const { return std::max(1.0, std::round(mm * dpi / 25.4)); }
};

class RasterOutput final : public Output, public FillSink, public SeedSink {
public:
    RasterOutput(const JobContext& job, const RasterSettings& settings)
        : job_(job),
          settings_(settings),
          painter_(static_cast<int>(settings.pixels_in(job.page.width)),
                   static_cast<int>(settings.pixels_in(job.page.height)), settings.sampling(),
                   settings.is_transparent ? 0 : opaque(white), job.budget) {}

    void select_pen(const Pen& pen) override { painter_.select_pen(pen); }
    void draw(const Strokes& strokes) override { painter().draw(strokes); }
    void fill(const Fill& fill) override { painter().fill(fill); }
    void seed(const Seed& seed) override { painter().seed(seed); }
    bool shows_frames() const override { return true; }

    void frame(const Frame& /*frame*/) override {
        if (frames_ >= max_raster_frames) {
            has_unsaved_ = false;
            throw Error(
                fmt::format("the job passes the limit of {} PNG frames", max_raster_frames));
        }
        save(fmt::format("-{:05}.png", ++frames_));
        painter_.clear();
    }

    void finish() override {
        if (has_unsaved_) {
            save(frames_ == 0 ? ".png" : fmt::format("-{:05}.png", frames_ + 1));
        }
    }

private:
    Painter& painter() {
        has_unsaved_ = true;
        return painter_;
    }

    void save(const std::string& ending) {
        has_unsaved_ = false;
        const Image& image = painter_.image();
        check_unless_few_left(image.box().pixels(), job_.budget);  // before there is a file
        write_png(image, settings_.dpi, settings_.is_transparent,
                  job_.create_file(settings_.folder, ending), job_.budget);
    }

    JobContext job_;
    RasterSettings settings_;
    Painter painter_;
    std::size_t frames_ = 0;
    bool has_unsaved_ = true;  // an empty job is a blank page
};

class RasterDevice final : public FileDevice {
public:
    explicit RasterDevice(RasterSettings settings)
        : FileDevice(settings.folder), settings_(std::move(settings)) {}

    InkSupport ink_support(Size /*page*/) const override { return InkSupport::of<RasterOutput>(); }

    void check(Size page) const override {
        const double width = settings_.pixels_in(page.width);
        const double height = settings_.pixels_in(page.height);
        if (width * height > max_raster_pixels || std::max(width, height) > max_raster_side) {
            throw Error(fmt::format(
                "{} × {} pixels pass the raster limit of {}, or {} to a side; lower the dpi", width,
                height, max_raster_pixels, max_raster_side));
        }
    }

    std::unique_ptr<Output> open(const JobContext& job) const override {
        return std::make_unique<RasterOutput>(job, settings_);
    }

private:
    RasterSettings settings_;
};

const OptionTable& option_table() {
    using enum OptionType;
    // clang-format off
    static const OptionTable table{
        {.name = "dpi", .type = number, .unit = "pixels an inch", .range = {1, 10'000},
         .by_default = "150",
         .help = "The resolution."},
        {.name = "background", .type = choice, .choices = "white|transparent",
         .by_default = "white",
         .help = "The colour of the paper."},
        {.name = "antialias", .type = flag, .by_default = "on",
         .help = "Smooth edges, with 32 samples a pixel, or up to 9 for fills with depth, vertex"
                 " colours or a texture."},
    };
    // clang-format on
    return table;
}

AnyDevice make_device(DeviceSetup& setup) {
    TableReader& options = setup.options;
    return std::make_shared<RasterDevice>(RasterSettings{setup.folder(), options.get<double>("dpi"),
                                                         options.is("background", "transparent"),
                                                         options.get<bool>("antialias")});
}

}  // namespace

extern const Driver driver{"raster", option_table, make_device};

}  // namespace plotd::raster
