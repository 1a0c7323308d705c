// A small record that is rewritten often, and that no crash or power cut can leave half written.
#pragma once

#include <mutex>
#include <optional>

#include "plotd/protocol/base/descriptor.hpp"

namespace plotd {

// The file has three slots, and the intact one with the highest serial number counts. write() uses
// the first. sync() uses the other two in turn, so that one of them is always whole on the disk.
class SlotFile {
public:
    // Opens the file, or makes it. After that it never grows, so a full disk cannot stop a write.
    explicit SlotFile(const std::filesystem::path& path);

    // Nothing if there is no such file, or no intact record in it.
    static std::optional<std::string> read(const std::filesystem::path& path);

    // Writes the record, and returns when it would survive a power cut. An empty path keeps
    // nothing.
    static void save(const std::filesystem::path& path, std::string_view content);

    // Survives a crash of the daemon. It does not wait for the disk.
    void write(std::string_view content);

    // Returns when the last write would survive a power cut. Another thread may write meanwhile.
    void sync();

private:
    Descriptor file_;
    std::mutex write_mutex_;
    std::uint64_t serial_ = 0;
    std::string unsynced_;  // the last record, until sync() takes it
    std::mutex sync_mutex_;
    std::size_t next_synced_slot_ = 1;
};

}  // namespace plotd
