#include "plotd/daemon/spool/checkpoint.hpp"

#include <fcntl.h>

#include "plotd/daemon/log/log.hpp"
#include "plotd/daemon/spool/checksum.hpp"
#include "plotd/protocol/base/error.hpp"

namespace plotd {
namespace {

std::string checkpoint_start(const std::string& identity) {
    return "plotd checkpoint 2\n" + identity + '\n';
}

std::string encode_checkpoint(const std::string& identity, const Checkpoint& checkpoint) {
    std::string bytes = checkpoint_start(identity);
    append_bytes(bytes, checkpoint.mark);
    append_bytes(
        bytes, std::array{checkpoint.pen, checkpoint.copy, checkpoint.pauses, checkpoint.refills});
    return bytes;
}

}  // namespace

std::optional<Checkpoint> read_checkpoint(const std::filesystem::path& path,
                                          const std::string& identity) {
    const std::string bytes = SlotFile::read(path).value_or("");
    const std::string start = checkpoint_start(identity);
    if (!bytes.starts_with(start) || bytes.size() != encode_checkpoint(identity, {}).size()) {
        return std::nullopt;
    }
    const std::string_view numbers = std::string_view(bytes).substr(start.size());
    const auto [pen, copy, pauses, refills] =
        read_bytes<std::array<std::uint32_t, 4>>(numbers.substr(sizeof(Mark)));
    return Checkpoint{read_bytes<Mark>(numbers), pen, copy, pauses, refills};
}

void write_checkpoint(const std::filesystem::path& path, const std::string& identity,
                      const Checkpoint& checkpoint) {
    SlotFile::save(path, encode_checkpoint(identity, checkpoint));
}

CheckpointWriter::CheckpointWriter(const std::filesystem::path& path, std::string identity,
                                   const Checkpoint& first, const std::filesystem::path& toolpath)
    : file_(path),
      toolpath_(Descriptor::open(toolpath, O_RDONLY)),
      identity_(std::move(identity)),
      last_(first) {
    file_.write(encode_checkpoint(identity_, first));
    file_.sync();
    syncer_ = std::jthread([this](const std::stop_token& stop) { sync_until(stop); });
}

void CheckpointWriter::save(const Checkpoint& checkpoint) {
    if (checkpoint == last_) {
        return;
    }
    file_.write(encode_checkpoint(identity_, checkpoint));
    last_ = checkpoint;
    const std::lock_guard lock(mutex_);
    if (!std::exchange(is_unsynced_, true)) {
        changed_.notify_one();
    }
}

void CheckpointWriter::sync() {
    toolpath_.sync();
    file_.sync();
}

void CheckpointWriter::sync_until(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    while (changed_.wait(lock, stop, [&] { return is_unsynced_; })) {
        changed_.wait_for(lock, stop, std::chrono::seconds(1), [] { return false; });
        if (stop.stop_requested()) {
            return;
        }
        is_unsynced_ = false;
        lock.unlock();
        try {
            sync();
        } catch (const Error& error) {
            log::warning("{}; after a power cut the plot would resume from further back",
                         error.what());
        }
        lock.lock();
    }
}

}  // namespace plotd
