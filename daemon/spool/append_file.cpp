#include "plotd/daemon/spool/append_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include "plotd/protocol/base/error.hpp"

namespace plotd {

AppendFile::AppendFile(const std::filesystem::path& path, Admission admit)
    : file_(Descriptor::open(path, O_WRONLY | O_CREAT | O_TRUNC | O_APPEND, 0600)),
      admit_(std::move(admit)) {}

void AppendFile::end_record() {
    constexpr std::size_t write_size = std::size_t{128} << 10;
    if (pending_.size() >= write_size) {
        flush();
    }
}

void AppendFile::flush() {
    if (pending_.empty()) {
        return;
    }
    try {
        if (has_failed_) {
            throw Error("cannot write " + file_.name() + ", as an earlier write to it failed");
        }
        admit_(pending_.size());
        file_.write(pending_);
    } catch (const Error&) {
        has_failed_ = true;
        pending_.clear();
        // If even this fails, the torn record is dropped when the file is next read.
        [[maybe_unused]] const int result =
            ::ftruncate(file_.number(), static_cast<off_t>(length_));
        throw;
    }
    file_.start_writeback(length_, pending_.size());
    length_ += pending_.size();
    pending_.clear();
}

void AppendFile::sync() {
    flush();
    file_.sync();
    if (!is_name_synced_) {
        sync_folder_of(file_.name());
        is_name_synced_ = true;
    }
}

}  // namespace plotd
