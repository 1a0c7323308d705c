// Reads a job's toolpath as the steps of one machine: cut to its reach, and placed on its bed.
#pragma once

#include <deque>
#include <variant>

#include "plotd/daemon/clip/clip_space.hpp"
#include "plotd/daemon/machine/frozen_placement.hpp"
#include "plotd/daemon/machine/queued_job.hpp"
#include "plotd/daemon/spool/toolpath.hpp"
#include "plotd/drivers/kit/motion/blade_guide.hpp"

namespace plotd {

// Marks are counted before the cut, so they mean the same whatever the reach.
class StepReader {
public:
    using Item = std::variant<Pen, Step>;

    // Gives the ink after `start`. A pen comes before its steps, and those begin with a move.
    // With a guide, they are the steps of a blade's holder.
    StepReader(const QueuedJob& job, const PageMapping& mapping, Mark start,
               std::optional<BladeGuide> blade);

    enum class Progress { advanced, waiting, ended };

    // Adds the items of one more block, if the client has sent one. Throws Error if it is damaged.
    Progress advance();

    std::deque<Item>& items() { return items_; }

    double cut_mm() const { return cut_mm_; }
    std::uint64_t cut_dots() const { return cut_dots_; }
    std::uint64_t cut_segments() const { return cut_segments_; }

private:
    void add_block(const ToolpathBlock& block);
    void add_segment(PagePoint from, PagePoint to, bool is_dot);
    void add_step(Step step);

    const QueuedJob& job_;
    PageMapping mapping_;
    Viewport reach_;
    Mark start_;
    std::optional<BladeGuide> blade_;
    std::uint32_t given_pen_ = 0;
    ToolpathReader toolpath_;
    std::deque<Item> items_;
    std::optional<Pen> pen_;       // of the last block
    std::optional<Pen> next_pen_;  // until it has a step to go with
    ToolpathCursor cursor_;
    bool is_connected_ = false;  // the last step ended at the cursor, with the pen down
    Mark given_mark_;
    double cut_mm_ = 0;
    std::uint64_t cut_dots_ = 0;
    std::uint64_t cut_segments_ = 0;
};

}  // namespace plotd
