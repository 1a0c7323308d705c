#include "plotd/clients/readers/formats.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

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

template <auto read>
std::unique_ptr<Drawing> without_options(std::string bytes, const std::string& name,
                                         const ReadOptions& /*options*/) {
    return read(std::move(bytes), name);
}

struct Format {
    std::string_view ending;
    Read read;
};

constexpr auto formats = std::to_array<Format>({
    {".svg", without_options<read_svg>},
    {".svgz", without_options<read_svg>},
    {".plot", without_options<read_plot>},
    {".obj", read_obj},
    {".stl", read_stl},
});

std::unique_ptr<Drawing> open_unnamed(Descriptor file, const std::string& name) {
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
        return read_svg(head + file.read_all(max_input_bytes), name);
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
        return open_unnamed({::dup(STDIN_FILENO), "standard input"}, "stdin");
    }
    const std::string ending = ending_of(path);
    if (ending.empty()) {
        return open_unnamed(Descriptor::open(path, O_RDONLY), path);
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
