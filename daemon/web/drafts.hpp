// The files that browsers have sent, kept while their plots are being set up.
#pragma once

#include <list>
#include <mutex>

#include "plotd/daemon/jobs/intake.hpp"
#include "plotd/daemon/server/client_stream.hpp"
#include "plotd/protocol/base/scratch_folder.hpp"
#include "plotd/protocol/text/json.hpp"

namespace plotd::web {

// Safe to call from any thread.
class Draft {
public:
    Draft(std::string name, std::string_view content);

    struct Reading {
        WholeDrawing drawing;
        text::RawJson facts;
    };

    // Has plotctl read the file with these flags, unless it did so last.
    Reading read(const std::vector<std::string>& flags, const ClientStream& client);

private:
    std::string name_;
    ScratchFolder folder_;
    std::mutex mutex_;
    std::optional<std::vector<std::string>> last_flags_;
    text::RawJson last_facts_;
};

// Keeps the few that were used last. Safe to call from any thread.
class Drafts {
public:
    // Gives its key, which no other draft has had or will have, even after a restart.
    std::string add(std::shared_ptr<Draft> draft);

    // Throws an HttpError if it has been dropped.
    std::shared_ptr<Draft> find(const std::string& key);

private:
    std::mutex mutex_;
    std::list<std::pair<std::string, std::shared_ptr<Draft>>> drafts_;  // the latest first
};

}  // namespace plotd::web
