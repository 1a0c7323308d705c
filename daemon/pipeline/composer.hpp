// A job's pipeline, with the stages that need its whole drawing where the job asks for them.
#pragma once

#include "plotd/daemon/pipeline/pipeline.hpp"
#include "plotd/daemon/pipeline/tally.hpp"

namespace plotd {

// All that decides which strokes a job's commands make. The same setting gives the same strokes.
struct Setting {
    Size page;
    Rect area;  // of the page, that every device of the job can reach
    JobOptions options;
};

class Composer {
public:
    Composer(const Setting& setting, const Limits& limits, PageSink& sink);
    ~Composer();

    // A job that streams reaches the sink now. One that gathers is checked, and kept.
    void run(const DrawingCommand& command);

    // After the last command: passes on some more of what was gathered. False when there is no
    // more.
    bool release();

    std::uint64_t vertices() const { return pipeline_->vertices(); }
    std::uint64_t clipped_segments() const { return pipeline_->clipped_segments(); }

private:
    class Layout;
    struct Replay;

    void start_pass(double scale);
    void fit();

    Setting setting_;
    Limits limits_;
    std::unique_ptr<Layout> layout_;  // null for a job that streams
    std::unique_ptr<Pipeline> pipeline_;
    std::string gathered_;  // the commands, encoded
    std::unique_ptr<Replay> replay_;
};

}  // namespace plotd
