#include "plotd/daemon/spool/migrate/version_1.hpp"

#include <fcntl.h>

#include "plotd/daemon/spool/checksum.hpp"

namespace plotd {
namespace {

// There are two, a sector apart. The intact one with the higher serial counts.
struct Version1Slot {
    static constexpr std::size_t spacing = 512;

    std::uint64_t serial;
    double mark;
    std::uint32_t pen;
    std::uint32_t has_origin;
    MachinePoint origin;
};
static_assert(sizeof(Version1Slot) == 40);

}  // namespace

std::optional<Version1Checkpoint> read_version_1_checkpoint(const std::filesystem::path& path) {
    std::string bytes(2 * Version1Slot::spacing, '\0');
    if (std::error_code absent; file_size(path, absent) != bytes.size()) {
        return std::nullopt;
    }
    Descriptor::open(path, O_RDONLY).read_at(0, bytes);
    Version1Slot newest{};
    for (const std::size_t offset : {std::size_t{0}, Version1Slot::spacing}) {
        const std::string record = bytes.substr(offset, sizeof newest + checksum_bytes);
        if (const auto slot = read_bytes<Version1Slot>(record);
            is_intact(record) && slot.serial > newest.serial) {
            newest = slot;
        }
    }
    if (newest.serial == 0) {
        return std::nullopt;
    }
    return Version1Checkpoint{{newest.mark, newest.pen},
                              newest.has_origin != 0 ? std::optional(newest.origin) : std::nullopt};
}

// Format 1 saved the next pen before it had asked for it, so its pen cannot be trusted. The pen
// that drew the last ink is taken instead. At worst the operator is asked for a pen that is in
// already.
Checkpoint convert_version_1_checkpoint(const Checkpoint& old, ToolpathReader& toolpath,
                                        std::uint64_t length, const Budget& budget) {
    Checkpoint converted = old;
    Mark of_dots = 0;
    while (const ToolpathBlock* const block = toolpath.next(length)) {
        budget.check();
        ToolpathCursor cursor = block->start;
        for (std::size_t i = 0; i < block->points.size(); ++i) {
            const bool is_dot = cursor.is_dot(block->actions[i], block->points[i]);
            const Mark before = cursor.mark - of_dots;
            cursor.advance(block->actions[i], block->points[i]);
            if (before > old.mark + stroke_mark / 2) {
                return converted;
            }
            of_dots += is_dot ? dot_mark : 0;
            converted.mark = old.mark + of_dots;
            converted.pen = block->actions[i] == Action::draw ? block->pen.number : converted.pen;
        }
    }
    return converted;
}

}  // namespace plotd
