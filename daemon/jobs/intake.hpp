// A job for as long as its client is sending it.
#pragma once

#include "plotd/daemon/jobs/ending.hpp"
#include "plotd/daemon/jobs/frame_clock.hpp"
#include "plotd/daemon/jobs/job_outputs.hpp"
#include "plotd/daemon/jobs/job_registry.hpp"
#include "plotd/daemon/jobs/whole_drawing.hpp"
#include "plotd/daemon/spool/journal.hpp"

namespace plotd {

// Belongs to its client's thread. After any Error, fail() is the only call left.
class Intake {
public:
    // Throws Error, leaving no job behind, for an unknown device or a bad option.
    Intake(JobRegistry& registry, Open request);

    std::uint64_t id() const { return job_->id(); }
    const JobOptions& options() const { return job_->setup().options; }
    bool needs_whole() const {
        return job_->look([](const JobRecord& record) { return record.plan.needs_whole; });
    }

    // Opens the journal, the toolpath and the outputs.
    void start();

    void run(const DrawingCommand& command);

    // The client has paused, so pass what it has sent on to the files and the machines.
    void flush();

    // Returns when all that was sent is safely on disk.
    Synced sync();

    // From whatever read the drawing.
    void note_remarks(const Remarks& remarks);

    // If it suits the job, the commands are only journalled. Call it before the first.
    void offer(const KeptToolpath& toolpath);

    // Both complete the files and the toolpath with what has been drawn. After fail(), a part that
    // needs the whole drawing is held.
    JobReport end() { return finish({JobState::done}); }
    JobReport fail(const std::string& reason) { return finish({JobState::failed, reason}); }

private:
    bool is_sent_whole() const;
    void accept(const DrawingCommand& command);
    std::uint64_t written_bytes() const;
    void describe(JobRecord& record) const;
    void publish();
    JobReport finish(Ending ending);
    void complete_outputs(Ending& ending);
    void judge(Ending& ending);
    void save(Ending& ending);

    JobRegistry& registry_;
    Open request_;
    bool is_journalled_ = false;
    std::shared_ptr<Job> job_;
    std::optional<JobOutputs> outputs_;
    std::optional<JournalWriter> journal_;
    std::uint64_t published_ = 0;
    FrameClock frame_clock_{true};
};

// Makes a job of the drawing. A fault in the drawing fails the job.
JobReport run_job(JobRegistry& registry, const WholeDrawing& drawing);

}  // namespace plotd
