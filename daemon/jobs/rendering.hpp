// Runs a job's commands into its files and displays, and into the toolpath for its machines.
#pragma once

#include "plotd/daemon/jobs/job.hpp"
#include "plotd/daemon/render/fan_out.hpp"
#include "plotd/daemon/spool/toolpath.hpp"
#include "plotd/drivers/driver.hpp"

namespace plotd {

class Rendering {
public:
    // A device for each of the job's parts. `budget` is the job's, with or without an account.
    Rendering(Job& job, std::vector<AnyDevice> devices, Budget budget);

    // Opens the toolpath, if it has a path. Opens the files too, unless the job gathers; then that
    // waits for the end.
    void start(const std::optional<std::filesystem::path>& toolpath);

    void run(const DrawingCommand& command) { layout_pass_.run(command); }

    // Lets the machines and the readers of the files see all that has been drawn.
    void flush();
    void sync_toolpath();

    void check_ended() const { layout_pass_.check_ended(); }

    // Draws what was gathered.
    void release();

    // Completes the files.
    void finish() { outputs_.finish(); }

    // Brings the record's counts, estimates and warnings up to date.
    void describe(JobRecord& record) const;

    const AnyDevice& device(std::size_t part) const { return devices_[part]; }
    const Budget& budget() const { return budget_; }
    std::uint64_t vertices() const { return layout_pass_.vertices(); }
    std::uint64_t toolpath_bytes() const { return toolpath_ ? toolpath_->length() : 0; }

private:
    std::unique_ptr<Output> open_output(std::size_t part);
    Descriptor create_file(std::size_t part, const std::filesystem::path& folder,
                           std::string_view ending);

    Job& job_;
    Budget budget_;
    std::vector<AnyDevice> devices_;
    std::vector<std::size_t> files_made_;  // for each part
    std::optional<ToolpathWriter> toolpath_;
    FanOut outputs_;
    LayoutPass layout_pass_;
};

// True for a fault of the drawing or its options that no second try can mend.
bool would_recur(const std::exception& fault);

// The part of Rendering::describe() that does not depend on a toolpath.
void describe_drawing(JobRecord& record, const LayoutPass& layout_pass, const FanOut& outputs,
                      std::span<const AnyDevice> devices);

}  // namespace plotd
