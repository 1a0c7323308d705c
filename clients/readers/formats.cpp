#include "plotd/clients/readers/formats.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include "plotd/clients/readers/gcode/reader.hpp"
#include "plotd/clients/readers/hpgl/reader.hpp"
#include "plotd/clients/readers/mesh/model.hpp"
#include "plotd/clients/readers/plot_file.hpp"
#include "plotd/clients/readers/svg/reader.hpp"
#include "plotd/protocol/descriptor.hpp"
#include "plotd/protocol/limits.hpp"
#include "plotd/protocol/strings.hpp"

namespace plotd {
namespace {

using Read = std::unique_ptr<Drawing> (*)(std::string bytes, const std::string& name,
                                          const ReadOptions& options);

struct Format {
    std::string_view ending;
    Read read;
};

constexpr auto formats = std::to_array<Format>({
    {".svg", read_svg},
    {".svgz", read_svg},
    {".plot", [](std::string bytes, const std::string& name,
                 const ReadOptions&) { return read_plot(std::move(bytes), name); }},
    {".hpgl", read_hpgl},
    {".hpg", read_hpgl},
    {".hgl", read_hpgl},
    {".hp", read_hpgl},
    {".hp2", read_hpgl},
    {".plt", read_hpgl},
    {".pcl", read_hpgl},
    {".gcode", read_gcode},
    {".gc", read_gcode},
    {".nc", read_gcode},
    {".ngc", read_gcode},
    {".obj", read_obj},
    {".stl", read_stl},
});

// No command of the text protocol starts as these do.
Read machine_language_of(std::string start) {
    start = lowercase(start) + "   ";
    const auto is_digit_at = [&](std::size_t i) { return start[i] >= '0' && start[i] <= '9'; };
    if (std::string_view("%(;").find(start[0]) != std::string_view::npos ||
        (std::string_view("gmn").find(start[0]) != std::string_view::npos && is_digit_at(1))) {
        return read_gcode;
    }
    const bool has_mnemonic =
        std::string_view("in df bp pu sp op").find(start.substr(0, 2)) != std::string_view::npos;
    return start[0] == '\x1b' ||
                   (has_mnemonic && !start.starts_with("ope") && !start.starts_with("pus") &&
                    !start.starts_with("inst") && start[1] != ' ')
               ? read_hpgl
               : nullptr;
}

std::unique_ptr<Drawing> open_unnamed(Descriptor file, const std::string& name,
                                      const ReadOptions& options) {
    constexpr std::string_view blanks_and_marks("\0\t\n\r \xef\xbb\xbf\xfe\xff", 10);
    std::string head;
    std::size_t first = std::string::npos;
    for (std::size_t count = 1; count != 0 && first == std::string::npos && head.size() < 65536;) {
        std::array<char, 4096> bytes;
        count = file.read(bytes);
        head.append(bytes.data(), count);
        first = head.find_first_not_of(blanks_and_marks);
    }
    if (first != std::string::npos && (head[first] == '<' || head.starts_with('\x1f'))) {
        return read_svg(head + file.read_all(max_input_bytes), name, options);
    }
    if (const Read read =
            first != std::string::npos ? machine_language_of(head.substr(first, 4)) : nullptr) {
        return read(head + file.read_all(max_input_bytes), name, options);
    }
    if (head.find('\0') != std::string::npos) {
        return read_plot(head + file.read_all(max_input_bytes), name);
    }
    const auto rest = std::make_shared<Descriptor>(std::move(file));
    return stream_plot(
        [head, rest](std::span<char> space) mutable {
            const std::size_t count = head.copy(space.data(), space.size());
            head.erase(0, count);
            return count != 0 ? count : rest->read(space);
        },
        name);
}

}  // namespace

std::string ending_of(const std::filesystem::path& file) {
    return lowercase(file.extension().string());
}

std::unique_ptr<Drawing> open_drawing(const std::string& path, const ReadOptions& options) {
    if (path == "-") {
        return open_unnamed({::dup(STDIN_FILENO), "standard input"}, "stdin", options);
    }
    const std::string ending = ending_of(path);
    if (ending.empty()) {
        return open_unnamed(Descriptor::open(path, O_RDONLY), path, options);
    }
    std::vector<std::string_view> endings;
    for (const Format& format : formats) {
        if (format.ending == ending) {
            return format.read(Descriptor::open(path, O_RDONLY).read_all(max_input_bytes), path,
                               options);
        }
        endings.push_back(format.ending);
    }
    throw Error(fmt::format("{}: cannot read {} files; the formats are {}", path, quote(ending),
                            join(endings)));
}

}  // namespace plotd
