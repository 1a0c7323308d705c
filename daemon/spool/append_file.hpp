// A file of the spool that only grows, by whole records.
#pragma once

#include <functional>

#include "plotd/protocol/base/descriptor.hpp"

namespace plotd {

class AppendFile {
public:
    // Called before each write with its size. Throws Error if there is no room for it.
    using Admission = std::function<void(std::size_t)>;

    // Makes the file, or empties it.
    AppendFile(const std::filesystem::path& path, Admission admit);

    // Append to this, and call end_record() after each record.
    std::string& pending() { return pending_; }
    void end_record();

    // If the records cannot all be written, none of them is. Later records are then refused, as
    // they would leave a gap.
    void flush();

    // Returns when the file and its name would survive a power cut.
    void sync();

    // The bytes that are in the file.
    std::uint64_t length() const { return length_; }

private:
    Descriptor file_;
    Admission admit_;
    std::string pending_;
    std::uint64_t length_ = 0;
    bool has_failed_ = false;
    bool is_name_synced_ = false;
};

}  // namespace plotd
