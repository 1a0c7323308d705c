// What a file or a display gives each job to draw on.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "plotd/drivers/kit/fill/sinks.hpp"
#include "plotd/protocol/base/descriptor.hpp"
#include "plotd/protocol/budget.hpp"

namespace plotd {

// What a driver knows of a job.
struct JobContext {
    std::string name;  // the client's text: escape it, or leave it out
    Size page;

    // Makes a new file for this job in `folder`, and lists it in the job's report.
    std::function<Descriptor(const std::filesystem::path& folder, std::string_view ending)>
        create_file;

    std::uint64_t id = 0;
    bool drops_frames = false;  // a display drops stale frames, rather than make the client wait

    Budget budget;  // whatever waits or takes long must check it

    std::optional<Rect> viewport;  // the job's part of a screen that it shares with other jobs
};

// One job on one device. All points that an output gets lie within the device's reach. An output
// gets fills as hatch strokes, unless it is also a FillSink.
class Output : public StrokeSink, public FrameSink {
public:
    // The client has paused, or wants to see what it has sent, so nothing may be held back.
    virtual void flush() {}

    // Completes the output and puts it safely on disk. It is called once and last, even if the job
    // has failed or was interrupted. For a job that was interrupted, an output that is cheap to
    // complete is completed, and an output that would take long throws Interrupted.
    virtual void finish() = 0;

    // An output that cannot show frames draws them on top of each other, and the job is warned.
    virtual bool shows_frames() const { return false; }

    // It writes down each pen's AxidrawTuning, for a later plot.
    virtual bool keeps_tuning() const { return false; }
    void frame(const Frame& /*frame*/) override {}

    // Describes each way in which the output differs from what the client asked for.
    virtual std::vector<std::string> warnings() const { return {}; }
};

// What a device's outputs take besides strokes. This is derived from the output's type, so that the
// two cannot disagree.
class InkSupport {
public:
    // Hatching counts each line as at least `least_line_width` mm wide.
    template <std::derived_from<Output> OutputType>
    static InkSupport of(double least_line_width = 0) {
        return {std::derived_from<OutputType, FillSink>, std::derived_from<OutputType, SeedSink>,
                least_line_width};
    }

    const bool takes_fills;
    const bool takes_seeds;
    const double least_line_width;

private:
    InkSupport(bool fills, bool seeds, double width)
        : takes_fills(fills), takes_seeds(seeds), least_line_width(width) {}
};

}  // namespace plotd
