// A job's commands on disk: append-only, each record with its checksum. docs/spool.md has the
// format.
#pragma once

#include <cstdint>

#include "plotd/protocol/base/descriptor.hpp"
#include "plotd/protocol/binary/reader.hpp"

namespace plotd {

class JournalWriter {
public:
    // Called before each write with its size. Throws Error if there is no room for it.
    using Admission = std::function<void(std::size_t)>;

    // Makes the file, with `open` as its first record.
    JournalWriter(const std::filesystem::path& path, const Open& open, Admission admit);

    void append(const DrawingCommand& command);

    // What could not be written whole is taken back.
    void flush();
    void sync();

    // Of the whole records in the file.
    std::uint64_t length() const { return length_; }

private:
    void append_record(const Command& command);

    Descriptor file_;
    Admission admit_;
    std::string pending_;
    std::uint64_t length_ = 0;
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

// Cuts off a torn tail, and gives the length that is left.
std::uint64_t repair_journal(const std::filesystem::path& path);

}  // namespace plotd
