#include "plotd/daemon/jobs/readback.hpp"

#include <fmt/format.h>

#include "plotd/daemon/spool/journal.hpp"
#include "plotd/protocol/binary/writer.hpp"

namespace plotd {
namespace {

// These options say how one run is to start, not what is drawn, so a reprint does not keep them.
Options without_run_options(Options options) {
    for (const char* key :
         {"hold", "dry-run", "overflow", "journal", "whole", "hang-up", "ask-paper", "ask-pen"}) {
        options.erase(key);
    }
    return options;
}

// The options that were given, and the stored defaults that have changed since.
Open with_stored_defaults(Open request, const JobRecord& record) {
    request.options = JobOptions::pinned(request.options, without_run_options(record.plan.options));
    return request;
}

}  // namespace

JobRecord journalled_record(JobRegistry& registry, std::uint64_t id) {
    JobRecord record = registry.record_of(id);
    if (record.progress.journal_bytes == 0) {
        throw Error(fmt::format(
            "job {} has no journal: dry runs and jobs on null or a live display keep none", id));
    }
    return record;
}

WholeDrawing journalled_drawing(JobRegistry& registry, std::uint64_t id) {
    const JobRecord original = journalled_record(registry, id);
    if (original.progress.input == JobState::open) {
        throw Error(fmt::format("job {} is still being sent", id));
    }
    const std::filesystem::path journal = registry.store().journal_path(id);
    const Open given = JournalReader(journal).read_open();
    Open request = with_stored_defaults(given, original);
    request.options = without_run_options(request.options);
    if (!given.options.contains("page")) {
        request.options.erase("page");  // it is the drawing's or the device's, as the first time
    }
    WholeDrawing drawing{request, commands_in(journal, original.progress.journal_bytes),
                         original.progress.remarks};
    // The journal ends at the fault, and nothing in it shows that more was to come.
    if (original.progress.input != JobState::done) {
        drawing.remarks.push_back(
            {fmt::format("job {} {} before its end, so this may be only part of its drawing", id,
                         original.progress.input == JobState::failed ? "failed" : "was cancelled"),
             true});
    }
    return drawing;
}

Chunk fetch_journal(JobRegistry& registry, const Fetch& request) {
    constexpr std::size_t enough = std::size_t{256} << 10;
    const JobRecord record = journalled_record(registry, request.job);
    const std::uint64_t length = record.progress.journal_bytes;
    JournalReader journal(registry.store().journal_path(request.job), request.offset);
    Chunk chunk;
    if (request.offset == 0) {
        binary::append_request(chunk.requests.value,
                               with_stored_defaults(journal.read_open(), record));
    }
    while (journal.offset() < length && chunk.requests.value.size() < enough) {
        const std::optional<std::string_view> frame = journal.next_frame(length);
        if (!frame) {
            throw Error(fmt::format("job {} has no whole record at byte {}", request.job,
                                    journal.offset()));
        }
        chunk.requests.value += *frame;
    }
    chunk.next = journal.offset() < length ? journal.offset() : 0;
    return chunk;
}

}  // namespace plotd
