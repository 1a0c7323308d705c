#include "plotd/daemon/jobs/readback.hpp"

#include <fmt/format.h>

namespace plotd {

JobRecord journalled_record(JobRegistry& registry, std::uint64_t id) {
    JobRecord record = registry.record_of(id);
    if (record.journal_bytes == 0) {
        throw Error(fmt::format(
            "job {} has no journal: dry runs and jobs on null or a live display keep none", id));
    }
    return record;
}

WholeDrawing journalled_drawing(JobRegistry& registry, std::uint64_t id) {
    const JobRecord original = journalled_record(registry, id);
    if (original.input == JobState::open) {
        throw Error(fmt::format("job {} is still being sent", id));
    }
    const auto journal = std::make_shared<JournalReader>(registry.store().journal_path(id));
    Open request = journal->read_open();
    for (const char* first_time_only : {"hold", "dry-run", "overflow", "journal", "whole"}) {
        request.options.erase(first_time_only);
    }
    const auto commands = [journal, length = original.journal_bytes](const auto& run) {
        while (const std::optional<Command> command = journal->next(length)) {
            run(std::get<DrawingCommand>(*command));
        }
    };
    WholeDrawing drawing{request, commands, original.input_warnings};
    // The journal ends at the fault, and nothing in it shows that more was to come.
    if (original.input != JobState::done) {
        drawing.warnings.push_back(
            fmt::format("job {} {} before its end, so this may be only part of its drawing", id,
                        original.input == JobState::failed ? "failed" : "was cancelled"));
    }
    return drawing;
}

Chunk fetch_journal(JobRegistry& registry, const Fetch& request) {
    constexpr std::size_t enough = std::size_t{256} << 10;
    const std::uint64_t length = journalled_record(registry, request.job).journal_bytes;
    JournalReader journal(registry.store().journal_path(request.job), request.offset);
    Chunk chunk;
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
