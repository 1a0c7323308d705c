// Walks a job's stored toolpath, as far as its client has written it.
#pragma once

#include <deque>
#include <variant>

#include "plotd/daemon/machine/queued_job.hpp"
#include "plotd/daemon/render/walk.hpp"
#include "plotd/daemon/spool/toolpath.hpp"

namespace plotd {

class StepReader {
public:
    using Item = std::variant<Pen, Step>;

    // Gives the ink after `start`. A pen comes before its steps.
    StepReader(const QueuedJob& job, Course course, Mark start);

    enum class Progress { advanced, waiting, ended };

    // Adds the items of one more block, if the client has sent one. Throws Error if it is damaged.
    Progress advance();

    std::deque<Item>& items() { return items_; }
    Walk& walk() { return walk_; }
    const Walk& walk() const { return walk_; }

private:
    const QueuedJob& job_;
    ToolpathReader toolpath_;
    Walk walk_;
    std::deque<Item> items_;
};

// Reads ahead through a toolpath that is being plotted, for its time and for what is out of reach.
class RemainingTime {
public:
    // The course must have a motion model.
    RemainingTime(const QueuedJob& job, Course course) : steps_(job, std::move(course), 0) {}

    // Reads one block. False if there is no more to read just now.
    bool advance();

    // For a pen at `mark`. Nothing until the reading has first caught up with the client.
    std::optional<PlotProgress::Figures> figures_at(Mark mark) const;

private:
    StepReader steps_;
    bool has_caught_up_ = false;
    bool has_ended_ = false;
};

}  // namespace plotd
