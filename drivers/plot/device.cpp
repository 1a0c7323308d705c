// Records the visible strokes in the text protocol, at full precision.
#include <fmt/format.h>

#include "plotd/drivers/driver.hpp"
#include "plotd/drivers/kit/output/text_file.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/geometry/notation.hpp"

namespace plotd::plot {
namespace {

class PlotOutput final : public Output {
public:
    PlotOutput(Descriptor file, const JobContext& job) : file_(std::move(file)) {
        file_.text() += "open page=" + to_string(job.page);
        end_line_with("name", job.name);
    }

    void select_pen(const Pen& pen) override {
        file_.text() += fmt::format("pen {} {} {}", pen.number, to_string(pen.colour), pen.width);
        // A pen remembers its settings, and only a reset takes one away.
        const bool has_lost_speed = !pen.speed && pens_with_speed_.erase(pen.number) != 0;
        if (tuned_pens_.erase(pen.number) != 0 || has_lost_speed) {
            file_.text() += " reset=on";
        }
        if (pen.height || pen.passes != 1 || pen.axidraw.is_given()) {
            tuned_pens_.insert(pen.number);
        }
        if (pen.speed) {
            pens_with_speed_.insert(pen.number);
        }
        has_dimmed_ |= pen.intensity != 1;
        add_setting("speed", pen.speed);
        if (has_dimmed_) {
            add_setting("intensity", pen.intensity);
        }
        add_setting("height", pen.height);
        if (pen.passes != 1) {
            add_setting("passes", pen.passes);
        }
        add_setting("axidraw-height", pen.axidraw.height);
        add_setting("axidraw-speed", pen.axidraw.speed);
        const Stops before = std::exchange(stops_, pen.stops);
        file_.text() += stops_.pauses > before.pauses ? " pause=on" : "";
        double wait = stops_.seconds - before.seconds;
        if (wait > 0) {
            add_setting("wait", std::min(wait, max_wait_seconds));
        }
        end_line_with("label", pen.label);
        // Waits add up, and may come to more than one line can ask for.
        while ((wait -= max_wait_seconds) > 0) {
            file_.text() +=
                fmt::format("pen {} wait={}\n", pen.number, std::min(wait, max_wait_seconds));
            file_.write_if_full();
        }
    }

    bool keeps_tuning() const override { return true; }

    void draw(const Strokes& strokes) override {
        for (std::size_t i = 0; i < strokes.size(); ++i) {
            fmt::format_to(std::back_inserter(file_.text()), "{} {} {}\n",
                           strokes.actions[i] == Action::move ? "move" : "draw",
                           strokes.points[i].x, strokes.points[i].y);
        }
        file_.write_if_full();
    }

    void frame(const Frame& frame) override {
        file_.text() +=
            fmt::format("frame{}{}\n", frame.hold ? fmt::format(" {}", *frame.hold) : "",
                        frame.at ? fmt::format(" at={}", *frame.at) : "");
        file_.write_if_full();
    }

    bool shows_frames() const override { return true; }
    void flush() override { file_.flush(); }

    void finish() override {
        file_.text() += "end\n";
        file_.finish();
    }

private:
    void add_setting(std::string_view key, std::optional<double> value) {
        if (value) {
            file_.text() += fmt::format(" {}={}", key, *value);
        }
    }

    void end_line_with(std::string_view key, const std::string& text) {
        file_.text() += text.empty() ? "\n" : fmt::format(" {}={}\n", key, quoted_value(text));
    }

    TextFile file_;
    bool has_dimmed_ = false;
    std::set<std::uint32_t> tuned_pens_;
    std::set<std::uint32_t> pens_with_speed_;
    Stops stops_;
};

class PlotDevice final : public FileDevice {
public:
    using FileDevice::FileDevice;

    std::unique_ptr<Output> open(const JobContext& job) const override {
        return std::make_unique<PlotOutput>(job.create_file(folder(), ".plot"), job);
    }
};

AnyDevice make_device(DeviceSetup& setup) {
    return std::make_shared<PlotDevice>(setup.folder());
}

}  // namespace

extern const Driver driver{"plot", no_options, make_device};

}  // namespace plotd::plot
