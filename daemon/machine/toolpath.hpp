// Replays a job's journal as the steps that one machine has to make.
#pragma once

#include <deque>
#include <variant>

#include "plotd/daemon/ink/device_pass.hpp"
#include "plotd/daemon/machine/shared_job.hpp"
#include "plotd/daemon/spool/journal.hpp"
#include "plotd/drivers/kit/motion/step_queue.hpp"

namespace plotd {

// Marks are counted on the page, before the cut to the machine's reach, so that they mean the same
// whatever paper is in it.
class Toolpath final : private StrokeSink {
public:
    using Item = std::variant<Pen, Step>;

    // Gives the ink after `start`. A pen comes before its steps, and those begin with a move.
    Toolpath(const SharedJob& job, const Rect& reach, Mark start);

    enum class Progress { advanced, waiting, ended };

    // Reads one more record, if the client has sent one.
    Progress advance();

    std::deque<Item>& items() { return items_; }

    double cut_mm() const { return cut_mm_; }
    std::uint64_t cut_segments() const { return cut_segments_; }

private:
    void select_pen(const Pen& pen) override;
    void draw(const Strokes& strokes) override;
    void add_segment(PagePoint from, PagePoint to);

    const SharedJob& job_;
    View reach_;
    Mark start_;
    JournalReader journal_;
    DevicePass device_pass_;
    LayoutPass layout_pass_;
    bool is_released_ = false;
    std::deque<Item> items_;
    std::optional<Pen> next_pen_;
    PagePoint previous_;
    bool is_connected_ = false;  // the last step ended at previous_, with the pen down
    Mark mark_ = 0;
    Mark given_mark_;
    double cut_mm_ = 0;
    std::uint64_t cut_segments_ = 0;
};

}  // namespace plotd
