#include "plotd/daemon/spool/toolpath.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include "plotd/daemon/spool/checksum.hpp"
#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd {
namespace {

constexpr std::size_t block_points = 4096;

std::string toolpath_header(const std::string& identity) {
    return "plotd toolpath 2\n" + identity + '\n';
}

// The pen's label, the points, their actions and the checksum follow it.
struct BlockHeader {
    std::uint32_t points;
    std::uint32_t label_bytes;
    Mark mark;
    PagePoint from;
    std::uint32_t pen;
    std::uint32_t colour;
    double width;
    double speed;   // 0 if the pen names none
    double height;  // NaN if it names none
    Stops stops;
    double axidraw_height;  // NaN if it names none, as is the next
    double axidraw_speed;

    // A block may run over by one point, to keep a move with its draw.
    bool is_plausible() const {
        return points <= block_points + 1 && label_bytes <= max_label_bytes;
    }

    std::size_t block_bytes() const {
        return sizeof *this + label_bytes + points * (sizeof(PagePoint) + sizeof(Action)) +
               checksum_bytes;
    }
};
static_assert(sizeof(BlockHeader) == 96);

double or_nan(std::optional<double> value) {
    return value.value_or(std::nan(""));
}

std::optional<double> unless_nan(double value) {
    return std::isnan(value) ? std::nullopt : std::optional(value);
}

std::optional<BlockHeader> read_block_header(const Descriptor& file, std::uint64_t offset) {
    std::array<char, sizeof(BlockHeader)> bytes{};
    const bool is_whole = file.read_at(offset, bytes) == bytes.size();
    const auto header = std::bit_cast<BlockHeader>(bytes);
    return is_whole && header.is_plausible() ? std::optional(header) : std::nullopt;
}

template <class Item>
void append_items(std::string& out, const std::vector<Item>& items) {
    out.append(reinterpret_cast<const char*>(items.data()), items.size() * sizeof(Item));
}

template <class Item>
void take_items(std::string_view& bytes, std::size_t count, std::vector<Item>& items) {
    items.resize(count);
    std::copy_n(bytes.data(), count * sizeof(Item), reinterpret_cast<char*>(items.data()));
    bytes.remove_prefix(count * sizeof(Item));
}

}  // namespace

ToolpathWriter::ToolpathWriter(const std::filesystem::path& path, const std::string& identity,
                               AppendFile::Admission admit)
    : file_(path, std::move(admit)), header_bytes_(toolpath_header(identity).size()) {
    file_.pending() = toolpath_header(identity);
}

void ToolpathWriter::select_pen(const Pen& pen) {
    end_block();
    block_.pen = pen;
}

void ToolpathWriter::draw(const Strokes& strokes) {
    for (std::size_t i = 0; i < strokes.size(); ++i) {
        block_.points.push_back(strokes.points[i]);
        block_.actions.push_back(strokes.actions[i]);
        cursor_.advance(strokes.actions[i], strokes.points[i]);
        if (block_.points.size() >= block_points && !cursor_.is_after_move) {
            end_block();
        }
    }
}

void ToolpathWriter::end_block() {
    if (block_.points.empty()) {
        return;
    }
    std::string& out = file_.pending();
    const std::size_t start = out.size();
    const Pen& pen = block_.pen;
    append_bytes(out, BlockHeader{static_cast<std::uint32_t>(block_.points.size()),
                                  static_cast<std::uint32_t>(pen.label.size()), block_.start.mark,
                                  block_.start.point, pen.number, pen.colour.rgb, pen.width,
                                  pen.speed.value_or(0), or_nan(pen.height), pen.stops,
                                  or_nan(pen.axidraw.height), or_nan(pen.axidraw.speed)});
    out += pen.label;
    append_items(out, block_.points);
    append_items(out, block_.actions);
    out += checksum_of(std::string_view(out).substr(start));
    block_.points.clear();
    block_.actions.clear();
    block_.start = cursor_;
    file_.end_record();
}

void ToolpathWriter::flush() {
    end_block();
    file_.flush();
}

void ToolpathWriter::sync() {
    end_block();
    file_.sync();
}

std::uint64_t ToolpathWriter::length() const {
    return file_.length() > header_bytes_ ? file_.length() : 0;
}

ToolpathReader::ToolpathReader(const std::filesystem::path& path, const std::string& identity)
    : file_(Descriptor::open(path, O_RDONLY)), offset_(toolpath_header(identity).size()) {
    std::string header(offset_, '\0');
    file_.read_at(0, header);
    if (header != toolpath_header(identity)) {
        throw Error(file_.name() + " is not the toolpath of this job");
    }
}

// The headers are not checked here, but the block that is entered is checked when it is read. So
// damage can make it start too early or fail, and never too late.
void ToolpathReader::skip_to(Mark mark, std::uint64_t length) {
    for (std::uint64_t offset = offset_; offset < length;) {
        const std::optional<BlockHeader> header = read_block_header(file_, offset);
        if (!header || !(header->mark <= mark)) {
            return;
        }
        offset_ = std::exchange(offset, offset + header->block_bytes());
    }
}

const ToolpathBlock* ToolpathReader::next(std::uint64_t length) {
    if (offset_ >= length) {
        return nullptr;
    }
    const std::optional<BlockHeader> header = read_block_header(file_, offset_);
    if (!header) {
        fail();
    }
    bytes_.resize(header->block_bytes());
    if (file_.read_at(offset_, bytes_) != bytes_.size() || !is_intact(bytes_)) {
        fail();
    }
    std::string_view rest = std::string_view(bytes_).substr(sizeof *header);
    block_.pen = {header->pen,
                  {header->colour},
                  header->width,
                  std::string(rest.substr(0, header->label_bytes)),
                  header->speed > 0 ? std::optional(header->speed) : std::nullopt};
    block_.pen.height = unless_nan(header->height);
    block_.pen.axidraw = {unless_nan(header->axidraw_height), unless_nan(header->axidraw_speed)};
    block_.pen.stops = header->stops;
    block_.start = {header->from, header->mark};
    rest.remove_prefix(header->label_bytes);
    take_items(rest, header->points, block_.points);
    take_items(rest, header->points, block_.actions);
    offset_ += bytes_.size();
    return &block_;
}

void ToolpathReader::replay(std::uint64_t length, StrokeSink& sink) {
    std::optional<Pen> pen;
    while (const ToolpathBlock* const block = next(length)) {
        if (std::exchange(pen, block->pen) != block->pen) {
            sink.select_pen(block->pen);
        }
        sink.draw({block->points, block->actions});
    }
}

void ToolpathReader::fail() const {
    throw Error(fmt::format("{} is damaged at byte {}", file_.name(), offset_));
}

}  // namespace plotd
