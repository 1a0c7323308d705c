// A job's rendering, with the files, displays and toolpath that it goes into.
#pragma once

#include "plotd/daemon/jobs/job.hpp"
#include "plotd/daemon/render/rendering.hpp"
#include "plotd/daemon/spool/toolpath.hpp"
#include "plotd/drivers/driver.hpp"

namespace plotd {

class JobOutputs {
public:
    // A device for each of the job's parts. `budget` is the job's, with or without an account.
    JobOutputs(Job& job, std::vector<AnyDevice> devices, const Budget& budget);

    // Opens the toolpath, if it has a path. Opens the files too, unless the job gathers; then that
    // waits for the end.
    void start(const std::optional<std::filesystem::path>& toolpath);

    Rendering& rendering() { return rendering_; }
    const AnyDevice& device(std::size_t part) const { return devices_[part]; }

    // Lets the machines and the readers of the files see all that has been drawn.
    void flush();
    void sync_toolpath();
    std::uint64_t toolpath_bytes() const { return toolpath_ ? toolpath_->length() : 0; }

    // Brings the record's figures up to date.
    void describe(JobRecord& record) const;

private:
    std::vector<RenderTarget> targets();
    std::unique_ptr<Output> open_output(std::size_t part);
    Descriptor create_file(std::size_t part, const std::filesystem::path& folder,
                           std::string_view ending);

    Job& job_;
    std::vector<AnyDevice> devices_;
    std::vector<std::size_t> files_made_;  // for each part
    std::optional<ToolpathWriter> toolpath_;
    Rendering rendering_;
};

// The part of JobOutputs::describe() that needs no job.
void note_figures(JobRecord& record, const Rendering& rendering,
                  std::span<const AnyDevice> devices);

}  // namespace plotd
