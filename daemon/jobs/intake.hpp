// A job for as long as its client is sending it.
#pragma once

#include "plotd/daemon/jobs/frame_clock.hpp"
#include "plotd/daemon/jobs/job_registry.hpp"
#include "plotd/daemon/jobs/rendering.hpp"
#include "plotd/daemon/spool/journal.hpp"

namespace plotd {

// Belongs to its client's thread. After any Error, fail() is the only call left.
class Intake {
public:
    // Throws Error, leaving no job behind, for an unknown device or a bad option.
    Intake(JobRegistry& registry, Open request, std::vector<std::string> input_warnings = {});

    std::uint64_t id() const { return job_->id(); }
    bool needs_whole() const {
        return job_->look([](const JobRecord& record) { return record.needs_whole; });
    }

    // Opens the journal, the toolpath and the outputs.
    void start();

    void run(const DrawingCommand& command);

    // The client has paused, so pass what it has sent on to the files and the machines.
    void flush();

    // Returns when all that was sent is safely on disk.
    Synced sync();

    // Both complete the files and the toolpath with what has been drawn. After fail(), a part that
    // needs the whole drawing is held.
    JobReport end() { return finish(JobState::done, ""); }
    JobReport fail(const std::string& reason) { return finish(JobState::failed, reason); }

private:
    void accept(const DrawingCommand& command);
    std::uint64_t written_bytes() const;
    void describe(JobRecord& record) const;
    void publish();
    JobReport finish(JobState outcome, std::string reason);
    void conclude(JobRecord& record, JobState outcome, const std::string& reason,
                  bool files_are_written) const;
    void put_off(JobRecord& record) const;

    JobRegistry& registry_;
    Open request_;
    bool is_journalled_ = false;
    std::shared_ptr<Job> job_;
    std::optional<Rendering> rendering_;
    std::optional<JournalWriter> journal_;
    std::uint64_t published_ = 0;
    FrameClock frame_clock_{true};
};

// Calls its argument with each command of a drawing, in order.
using CommandSource = std::function<void(const std::function<void(const DrawingCommand&)>&)>;

// A drawing that the daemon has at hand, with the options of its job.
struct WholeDrawing {
    Open request;
    CommandSource commands;
    std::vector<std::string> warnings;  // they become the job's input_warnings
};

// Makes a job of the drawing. A fault in the drawing fails the job.
JobReport run_job(JobRegistry& registry, const WholeDrawing& drawing);

}  // namespace plotd
