// The interface of a back end: a Device is configured once and gives each job an Output.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "plotd/drivers/kit/link/port.hpp"
#include "plotd/drivers/kit/motion/motion.hpp"
#include "plotd/drivers/kit/page/strokes.hpp"
#include "plotd/protocol/base/descriptor.hpp"
#include "plotd/protocol/options.hpp"
#include "plotd/protocol/reply.hpp"

namespace plotd {

class Controller;
class ProtocolIo;
struct Calibration;

// What a driver knows of a job.
struct JobContext {
    std::string name;  // the client's text: escape it, or leave it out
    Size page;

    // Makes a new file for this job in `folder`, and lists it in the job's report.
    std::function<Descriptor(const std::filesystem::path& folder, std::string_view ending)>
        create_file;

    std::uint64_t id = 0;
    bool drops_frames = false;  // a display drops stale frames, rather than make the client wait

    // The job is cancelled or the daemon is stopping. Whatever waits or takes long must ask this.
    std::function<bool()> is_abandoned = [] { return false; };
};

// One job on one device. All of its points lie within the device's reach.
class Output : public PageSink {
public:
    // Holds nothing back: the client has paused, or wants to see what it has sent.
    virtual void flush() {}

    // Completes the output and puts it safely on disk. Called once and last, for a failed job too.
    virtual void finish() = 0;

    // Otherwise the frames come out on top of each other, and the job is told so.
    virtual bool shows_frames() const { return false; }

    // Whatever came out otherwise than the client asked.
    virtual std::vector<std::string> warnings() const { return {}; }

    // How long a machine would take, where this output has worked that out.
    virtual std::optional<double> seconds() const { return std::nullopt; }
};

// What a device can do with areas. Where it takes no fills, it gets them as hatch strokes.
struct Inking {
    bool takes_fills = false;
    bool takes_seeds = false;
    double least_line_width = 0;  // mm; hatching counts each line as at least this wide
};

// Making a Device checks its options and touches nothing. Its calls come from many threads at once.
class Device {
public:
    virtual ~Device() = default;

    // For a job that names no page.
    virtual Size default_page() const { return {210, 297}; }

    // The part of the page's plane that can be drawn on; nothing if all of it can.
    virtual std::optional<Rect> reach(Size /*page*/) const { return std::nullopt; }

    // The same, within the page.
    Rect reach_on(Size page) const {
        return Rect::of(page).intersection(reach(page).value_or(Rect::of(page)));
    }

    // Throws Error for a page that it cannot take at all.
    virtual void check(Size /*page*/) const {}

    virtual Inking inking(Size /*page*/) const { return {}; }

    // False for a device whose jobs are not worth keeping, and are not drawn again after a crash.
    virtual bool needs_journal() const { return true; }

    // For a device with a state of its own. It must not wait for that device.
    virtual void describe(DeviceReport& /*report*/) const {}

    // What a live display is showing: X, Y and the brightness of each sample of a sweep.
    virtual std::vector<float> beam() const { return {}; }

    // For pen plotters and their files.
    virtual std::optional<MotionModel> motion(Size /*page*/) const { return std::nullopt; }

    // A device without a link takes any number of jobs at once, as their clients send them.
    virtual std::unique_ptr<Output> open(const JobContext& job) const = 0;

    // A device with a link is a machine, which takes one job after another from the spool.
    virtual const LinkSettings* link() const { return nullptr; }
    virtual std::unique_ptr<Controller> make_controller(ProtocolIo& io,
                                                        Calibration& calibration) const;
};

// What a driver makes a Device from.
struct DeviceSetup {
    std::string target;
    OptionReader options;  // those that the driver does not ask for are refused
    std::filesystem::path profile_folder;

    // The target, as the folder that takes a file for each job.
    std::filesystem::path folder() const;
};

}  // namespace plotd
