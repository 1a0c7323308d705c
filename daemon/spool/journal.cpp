#include "plotd/daemon/spool/journal.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include "plotd/daemon/spool/checksum.hpp"
#include "plotd/protocol/binary/frame.hpp"
#include "plotd/protocol/binary/writer.hpp"
#include "plotd/protocol/geometry/vertex_batch.hpp"

namespace plotd {
namespace {

constexpr std::string_view journal_header("plotd journal 1\n");

}  // namespace

JournalWriter::JournalWriter(const std::filesystem::path& path, const Open& open,
                             AppendFile::Admission admit)
    : file_(path, std::move(admit)) {
    file_.pending() = journal_header;
    append_record(open);
    sync();
}

// A long batch becomes several records, so that no reader needs more memory than for a short one.
void JournalWriter::append(const DrawingCommand& command) {
    const auto* const vertices = std::get_if<Vertices>(&command);
    if (vertices == nullptr || vertices->size() <= VertexBatch::full_size) {
        append_record(command);
        return;
    }
    auto move = vertices->moves.begin();
    for (std::size_t first = 0; first < vertices->size(); first += VertexBatch::full_size) {
        const std::size_t count = std::min(VertexBatch::full_size, vertices->size() - first);
        std::vector<std::uint32_t> moves;
        for (; move != vertices->moves.end() && *move < first + count; ++move) {
            moves.push_back(static_cast<std::uint32_t>(*move - first));
        }
        const std::size_t n = vertices->dimensions;
        append_record(Vertices{n, vertices->coordinates.subspan(first * n, count * n), moves});
    }
}

void JournalWriter::append_record(const Command& command) {
    std::string& pending = file_.pending();
    const std::size_t start = pending.size();
    binary::append_request(pending, command);
    pending += checksum_of(std::string_view(pending).substr(start));
    file_.end_record();
}

JournalReader::JournalReader(const std::filesystem::path& path, std::uint64_t offset)
    : file_(Descriptor::open(path, O_RDONLY)),
      offset_(std::max<std::uint64_t>(offset, journal_header.size())),
      read_offset_(offset_),
      input_([this](std::span<char> space) {
          const std::size_t count = file_.read_at(
              read_offset_,
              space.first(std::min<std::uint64_t>(space.size(), length_ - read_offset_)));
          read_offset_ += count;
          return count;
      }) {
    std::string header(journal_header.size(), '\0');
    file_.read_at(0, header);
    if (header != journal_header) {
        throw Error(file_.name() + " is no journal of a version that this plotd knows");
    }
}

std::optional<std::string_view> JournalReader::next_frame(std::uint64_t length) {
    length_ = length;
    const auto holds = [&](std::size_t bytes) {
        return offset_ <= length && bytes <= length - offset_ && input_.fill_to(bytes);
    };
    if (!holds(binary::frame_header_bytes)) {
        return std::nullopt;
    }
    const std::size_t frame = binary::frame_header_bytes + binary::frame_length(input_.bytes());
    if (!holds(frame + checksum_bytes) ||
        !is_intact(input_.bytes().substr(0, frame + checksum_bytes))) {
        return std::nullopt;
    }
    const std::string_view bytes = input_.bytes().substr(0, frame);
    input_.consume(frame + checksum_bytes);
    offset_ += frame + checksum_bytes;
    return bytes;
}

std::optional<Command> JournalReader::next(std::uint64_t length) {
    const std::uint64_t start = offset_;
    if (const std::optional<std::string_view> frame = next_frame(length)) {
        Command command = decoder_.decode(frame->substr(binary::frame_header_bytes));
        const auto* const drawing = std::get_if<DrawingCommand>(&command);
        const auto* const vertices = std::get_if<Vertices>(drawing);
        if ((drawing == nullptr) == (start == journal_header.size()) &&
            (vertices == nullptr || binary::all_finite(vertices->coordinates))) {
            return command;
        }
    }
    if (start < length) {
        throw Error(fmt::format("{} is damaged at byte {}", file_.name(), start));
    }
    return std::nullopt;
}

Open JournalReader::read_open() {
    const std::optional<Command> first = next(std::filesystem::file_size(file_.name()));
    if (!first || !std::holds_alternative<Open>(*first)) {
        throw Error(file_.name() + " does not start with its job's options");
    }
    return std::get<Open>(*first);
}

std::uint64_t repair_journal(const std::filesystem::path& path, const Budget& budget) {
    JournalReader reader(path);
    const std::uint64_t size = file_size(path);
    while (reader.next_frame(size)) {
        budget.check();
    }
    if (reader.offset() < size) {
        resize_file(path, reader.offset());
    }
    return reader.offset();
}

}  // namespace plotd
