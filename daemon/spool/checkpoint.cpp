#include "plotd/daemon/spool/checkpoint.hpp"

#include <fcntl.h>

#include <cstring>

#include "plotd/daemon/spool/checksum.hpp"

namespace plotd {
namespace {

constexpr std::size_t slot_spacing = 512;  // a sector

struct Slot {
    std::uint64_t serial;
    double mark;
    std::uint32_t pen;
    std::uint32_t has_origin;
    std::int64_t origin_x;
    std::int64_t origin_y;
};
static_assert(sizeof(Slot) == 40);

}  // namespace

CheckpointFile::CheckpointFile(const std::filesystem::path& path)
    : file_(Descriptor::open(path, O_RDWR | O_CREAT, 0600)) {
    std::string bytes(2 * slot_spacing, '\0');
    if (file_.read_at(0, bytes) < bytes.size()) {
        file_.write_at(0, bytes);
        file_.sync();
        sync_folder_of(path);
    }
    for (const std::size_t offset : {std::size_t{0}, slot_spacing}) {
        Slot slot{};
        std::memcpy(&slot, &bytes[offset], sizeof slot);
        if (slot.serial > serial_ &&
            is_intact(bytes.substr(offset, sizeof slot + checksum_bytes))) {
            serial_ = slot.serial;
            last_ = {slot.mark, slot.pen};
            if (slot.has_origin != 0) {
                last_.calibration.origin = {slot.origin_x, slot.origin_y};
            }
        }
    }
}

void CheckpointFile::save(const Checkpoint& checkpoint) {
    const std::optional<MachinePoint>& origin = checkpoint.calibration.origin;
    const Slot slot{++serial_,        checkpoint.mark,        checkpoint.pen,
                    origin ? 1U : 0U, origin ? origin->x : 0, origin ? origin->y : 0};
    const auto bytes = std::bit_cast<std::array<char, sizeof slot>>(slot);
    const std::string text(bytes.data(), bytes.size());
    file_.write_at(serial_ % 2 * slot_spacing, text + checksum_of(text));
    last_ = checkpoint;
    if (const auto now = std::chrono::steady_clock::now(); now >= next_writeback_) {
        next_writeback_ = now + std::chrono::seconds(1);
        file_.start_writeback(0, 2 * slot_spacing);
    }
}

}  // namespace plotd
