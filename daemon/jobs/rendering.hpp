// Runs a job's commands into its files, and into estimates for its machines.
#pragma once

#include "plotd/daemon/jobs/fan_out.hpp"
#include "plotd/daemon/jobs/job.hpp"

namespace plotd {

class Rendering {
public:
    // A device for each of the job's parts.
    Rendering(Job& job, std::vector<AnyDevice> devices);

    // Opens the files, unless the job gathers; then that waits for the end.
    void start();

    void run(const DrawingCommand& command) { layout_pass_.run(command); }
    void flush() { outputs_.flush(); }

    void check_ended() const { layout_pass_.check_ended(); }

    // Draws what was gathered.
    void release();

    // Completes the files.
    void finish() { outputs_.finish(); }

    // Brings the record's counts, estimates and warnings up to date.
    void describe(JobRecord& record) const;

    std::uint64_t vertices() const { return layout_pass_.vertices(); }

private:
    std::unique_ptr<Output> open_output(std::size_t part);
    Descriptor create_file(std::size_t part, const std::filesystem::path& folder,
                           std::string_view ending);

    Job& job_;
    std::vector<AnyDevice> devices_;
    std::vector<std::size_t> files_made_;  // for each part
    FanOut outputs_;
    LayoutPass layout_pass_;
};

// Draws a job again from its journal, over the files that it had begun. Throws Error.
void render_from_journal(Job& job, const std::filesystem::path& profile_folder);

}  // namespace plotd
