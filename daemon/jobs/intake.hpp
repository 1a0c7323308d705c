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
    Intake(JobRegistry& registry, Open request);

    std::uint64_t id() const { return job_->id(); }
    const JobOptions& options() const { return job_->setup().options; }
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

    // From whatever read the drawing. Each loss is also a warning.
    void note_remarks(const std::vector<std::string>& warnings,
                      const std::vector<std::string>& losses);

    // Both complete the files and the toolpath with what has been drawn. After fail(), a part that
    // needs the whole drawing is held.
    JobReport end() { return finish(JobState::done, ""); }
    JobReport fail(const std::string& reason) { return finish(JobState::failed, reason); }

private:
    bool is_sent_whole() const;
    void accept(const DrawingCommand& command);
    std::uint64_t written_bytes() const;
    void describe(JobRecord& record) const;
    void publish();
    // How the job's input has ended.
    struct Ending {
        JobState outcome;
        std::string reason;
        bool is_held_back = false;     // nothing has been drawn of what was gathered
        bool is_hopeless = false;      // resuming could not help, so no part is held
        bool was_interrupted = false;  // by the daemon's stop, with a journal to finish from
    };

    JobReport finish(JobState outcome, std::string reason);
    void attempt(Ending& ending, const std::function<void()>& step) const;
    void complete_outputs(Ending& ending);
    void refuse_if_empty(Ending& ending) const;
    void save(Ending& ending);
    void conclude(JobRecord& record, const Ending& ending) const;
    void postpone(JobRecord& record) const;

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
    std::vector<std::string> losses;
};

// Makes a job of the drawing. A fault in the drawing fails the job.
JobReport run_job(JobRegistry& registry, const WholeDrawing& drawing);
JobReport run_job(Intake& intake, const WholeDrawing& drawing);

}  // namespace plotd
