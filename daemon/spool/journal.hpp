// What a job's client said, on disk. docs/spool.md has the format.
#pragma once

#include <cstdint>

#include "plotd/daemon/spool/append_file.hpp"
#include "plotd/protocol/binary/reader.hpp"
#include "plotd/protocol/budget.hpp"

namespace plotd {

class JournalWriter {
public:
    // Makes the file, with `open` as its first record.
    JournalWriter(const std::filesystem::path& path, const Open& open, AppendFile::Admission admit);

    void append(const DrawingCommand& command);

    void flush() { file_.flush(); }
    void sync() { file_.sync(); }
    std::uint64_t length() const { return file_.length(); }

private:
    void append_record(const Command& command);

    AppendFile file_;
};

class JournalReader {
public:
    // Throws Error unless it is a journal of a version that this program knows.
    explicit JournalReader(const std::filesystem::path& path, std::uint64_t offset = 0);

    // The next record's request, with its frame. Nothing at `length`, or at a record that is torn
    // or damaged. Valid until the next call.
    std::optional<std::string_view> next_frame(std::uint64_t length);

    // The same, decoded; all but the first are drawing commands. Throws Error at a damaged record.
    std::optional<Command> next(std::uint64_t length);

    // The first record.
    Open read_open();

    std::uint64_t offset() const { return offset_; }

private:
    Descriptor file_;
    std::uint64_t offset_ = 0;
    std::uint64_t read_offset_ = 0;
    std::uint64_t length_ = 0;
    ReadBuffer input_;
    binary::RequestDecoder decoder_;
};

// Each call of the result reads the journal's drawing commands, up to `length`.
inline auto commands_in(const std::filesystem::path& path, std::uint64_t length) {
    return [path, length](const std::function<void(const DrawingCommand&)>& run) {
        JournalReader journal(path);
        journal.read_open();
        while (const std::optional<Command> command = journal.next(length)) {
            run(std::get<DrawingCommand>(*command));
        }
    };
}

// Cuts off a torn tail, and gives the length that is left.
std::uint64_t repair_journal(const std::filesystem::path& path, const Budget& budget = {});

}  // namespace plotd
