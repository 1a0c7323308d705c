#include "plotd/daemon/spool/slot_file.hpp"

#include <fcntl.h>

#include "plotd/daemon/spool/checksum.hpp"
#include "plotd/protocol/base/error.hpp"

namespace plotd {
namespace {

// Each slot has a page of its own, so that writing one cannot damage another.
constexpr std::size_t slot_bytes = 4096;
constexpr std::size_t slot_count = 3;

struct SlotHeader {
    std::uint64_t serial;
    std::uint64_t size;
};

constexpr std::size_t slot_capacity = slot_bytes - sizeof(SlotHeader) - checksum_bytes;

struct SlotRecord {
    std::uint64_t serial = 0;  // 0 for a slot that is empty or damaged
    std::string content;
};

std::array<SlotRecord, slot_count> read_slots(const Descriptor& file) {
    std::array<SlotRecord, slot_count> slots;
    for (std::size_t i = 0; i < slot_count; ++i) {
        std::string bytes(slot_bytes, '\0');
        file.read_at(i * slot_bytes, bytes);
        const auto header = read_bytes<SlotHeader>(bytes);
        if (header.size <= slot_capacity &&
            is_intact(bytes.substr(0, sizeof header + header.size + checksum_bytes))) {
            slots[i] = {header.serial, bytes.substr(sizeof header, header.size)};
        }
    }
    return slots;
}

}  // namespace

SlotFile::SlotFile(const std::filesystem::path& path)
    : file_(Descriptor::open(path, O_RDWR | O_CREAT, 0600)) {
    if (const std::uintmax_t size = file_size(path); size < slot_count * slot_bytes) {
        file_.write_at(size, std::string(slot_count * slot_bytes - size, '\0'));
        file_.sync();
        sync_folder_of(path);
    }
    const auto slots = read_slots(file_);
    serial_ = std::ranges::max(slots, {}, &SlotRecord::serial).serial;
    next_synced_slot_ = slots[1].serial <= slots[2].serial ? 1 : 2;
}

std::optional<std::string> SlotFile::read(const std::filesystem::path& path) {
    if (std::error_code unknown; !exists(path, unknown)) {
        return std::nullopt;
    }
    const SlotRecord newest =
        std::ranges::max(read_slots(Descriptor::open(path, O_RDONLY)), {}, &SlotRecord::serial);
    return newest.serial != 0 ? std::optional(newest.content) : std::nullopt;
}

void SlotFile::save(const std::filesystem::path& path, std::string_view content) {
    if (!path.empty()) {
        SlotFile file(path);
        file.write(content);
        file.sync();
    }
}

void SlotFile::write(std::string_view content) {
    if (content.size() > slot_capacity) {
        throw Error("the record for " + file_.name() + " is too long");
    }
    const std::lock_guard lock(write_mutex_);
    std::string record;
    append_bytes(record, SlotHeader{++serial_, content.size()});
    record += content;
    record += checksum_of(record);
    file_.write_at(0, record);
    unsynced_ = std::move(record);
}

void SlotFile::sync() {
    const std::lock_guard syncing(sync_mutex_);
    std::unique_lock lock(write_mutex_);
    const std::string record = unsynced_;
    lock.unlock();
    if (record.empty()) {
        return;
    }
    file_.write_at(next_synced_slot_ * slot_bytes, record);
    file_.sync();
    next_synced_slot_ = slot_count - next_synced_slot_;
    lock.lock();
    if (unsynced_ == record) {
        unsynced_.clear();
    }
}

}  // namespace plotd
