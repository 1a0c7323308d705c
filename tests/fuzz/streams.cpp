#include <fcntl.h>
#include <fmt/format.h>
#include <sys/mman.h>

#include "plotd/daemon/pipeline/layout_pass.hpp"
#include "plotd/daemon/render/rendering.hpp"
#include "plotd/daemon/spool/checksum.hpp"
#include "plotd/daemon/spool/journal.hpp"
#include "plotd/drivers/table.hpp"
#include "plotd/protocol/binary/frame.hpp"
#include "plotd/protocol/binary/writer.hpp"
#include "plotd/protocol/text/reader.hpp"
#include "targets.hpp"

namespace plotd::fuzz {
namespace {

// Small, so that work which is only long does not look like a hang.
constexpr Limits small_limits{.curve_pieces = 256, .gathered_vertices = 20'000, .hatch_lines = 500};
constexpr Size small_page{100, 100};

// What has been accepted must come back from a journal.
void check_journalling(const DrawingCommand& command) try {
    std::string frame;
    binary::append_request(frame, command);
    binary::RequestDecoder().decode(std::string_view(frame).substr(binary::frame_header_bytes));
} catch (const Error& error) {
    throw std::logic_error(error.what());
}

// Requests that are no drawing are only decoded.
void draw_job(const Open& open, const std::function<std::optional<Command>()>& next) {
    static const std::array<AnyDevice, 4> devices{
        make_device(DeviceUri::parse("svg:/")), make_device(DeviceUri::parse("hpgl:/")),
        make_device(DeviceUri::parse("gcode:/?size=80x80")),
        make_device(DeviceUri::parse("raster:/?dpi=10"))};
    const JobOptions options = JobOptions::parse(open.options);
    const Budget budget = small_budget(small_limits);
    JobContext job{options.name, small_page, [](const auto&, std::string_view) {
                       return Descriptor(::memfd_create("output", 0), "the output");
                   }};
    job.budget = budget;
    const PageSetup setup{small_page, Rect::of(small_page), options};
    std::vector<RenderTarget> targets;
    targets.reserve(devices.size());
    for (const auto& device : devices) {
        targets.push_back(
            RenderTarget::of(*device, setup, [&] { return device.as_file()->open(job); }));
    }
    Rendering rendering(setup, budget, targets);
    rendering.open();
    while (const std::optional<Command> command = next()) {
        if (const auto* const drawing = std::get_if<DrawingCommand>(&*command)) {
            rendering.run(*drawing);
            check_journalling(*drawing);
        }
    }
    rendering.release();
    rendering.check_ended();
    rendering.finish();
}

template <class Reader>
void draw_stream(std::string_view bytes) {
    // In short reads, so that commands are cut in two.
    ReadBuffer input([whole = source_of(bytes)](std::span<char> space) {
        return whole(space.first(std::min<std::size_t>(space.size(), 61)));
    });
    Reader reader(input, 4096);
    while (const std::optional<Command> command = reader.next()) {
        if (const auto* const open = std::get_if<Open>(&*command)) {
            return draw_job(*open, [&] { return reader.next(); });
        }
    }
    throw Error("the stream opens no job");
}

// No fuzzer guesses a checksum, so one of all zeros is made right.
std::string with_checksums(std::string bytes) {
    std::size_t start = bytes.find('\n') + 1;
    while (start + binary::frame_header_bytes <= bytes.size()) {
        const std::string_view rest = std::string_view(bytes).substr(start);
        const std::size_t frame = binary::frame_header_bytes + binary::frame_length(rest);
        if (frame <= rest.size() &&
            rest.substr(frame, checksum_bytes) == std::string(checksum_bytes, '\0')) {
            bytes.replace(start + frame, checksum_bytes, checksum_of(rest.substr(0, frame)));
        }
        start += frame + checksum_bytes;
    }
    return bytes;
}

}  // namespace

void text_protocol(std::string_view bytes) {
    draw_stream<text::Reader>(bytes);
}

void binary_protocol(std::string_view bytes) {
    draw_stream<binary::Reader>(bytes);
}

void journal(std::string_view bytes) {
    const Descriptor file(::memfd_create("journal", 0), "the journal");
    file.write(with_checksums(std::string(bytes)));
    const std::string path = fmt::format("/proc/self/fd/{}", file.number());
    const std::uint64_t length = repair_journal(path);
    JournalReader reader(path);
    draw_job(reader.read_open(), [&] { return reader.next(length); });
}

}  // namespace plotd::fuzz
