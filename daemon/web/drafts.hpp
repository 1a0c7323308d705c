// What browsers have opened, kept while their plots are being set up.
#pragma once

#include <list>
#include <mutex>

#include "plotd/daemon/jobs/whole_drawing.hpp"
#include "plotd/protocol/base/scratch_folder.hpp"
#include "plotd/protocol/text/json.hpp"

namespace plotd::web {

// A file, or an earlier job. Hold its `mutex` to use it.
class Draft {
public:
    Draft() = default;
    Draft(const std::string& name, std::string_view content);

    // The daemon parses no drawing files. So this has plotctl read the file in a child with limits,
    // unless it was read with the same options last. Throws an HttpError with plotctl's complaint.
    // A raster gets the same commands, but other warnings.
    WholeDrawing read(const Options& reading, const Budget& budget);

    std::mutex mutex;
    text::Json facts;                      // of its last reading
    std::optional<KeptToolpath> toolpath;  // of its last preview since then

private:
    void run_reader(const Options& reading, const Budget& budget);

    std::string name_;
    std::string file_;  // of the browser's name, only the ending becomes part of a path
    ScratchFolder folder_;
    std::optional<Options> last_reading_;
};

// Keeps the few that were used last. Safe to call from any thread.
class Drafts {
public:
    void add(const std::string& key, std::shared_ptr<Draft> draft);

    // Null if it has been dropped.
    std::shared_ptr<Draft> find(const std::string& key);

private:
    std::mutex mutex_;
    std::list<std::pair<std::string, std::shared_ptr<Draft>>> drafts_;  // the latest first
};

}  // namespace plotd::web
