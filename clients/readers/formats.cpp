#include "plotd/clients/readers/formats.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include "plotd/clients/readers/kit/spin.hpp"
#include "plotd/clients/readers/readers.hpp"
#include "plotd/clients/readers/sniffing.hpp"
#include "plotd/protocol/base/descriptor.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd {
namespace {

struct Format {
    std::string_view name;
    std::string_view endings;    // with a space between them
    std::string_view abilities;  // likewise; a reading option says which one it needs
    FileReader* read;

    bool has(std::string_view ability) const {
        return ability.empty() || ability == name ||
               std::ranges::count(split(abilities, ' '), ability) != 0;
    }
};

constexpr auto formats = std::to_array<Format>({
    {"SVG", ".svg .svgz", "fills layers sheets colours", read_svg},
    {"PDF", ".pdf .ai .eps .ps", "fills layers sheets colours", read_pdf},
    {"DXF", ".dxf", "fills layers sheets colours", read_dxf},
    {"HP-GL", ".hpgl .hpg .hgl .hp .hp2 .plt .pcl", "fills sheets colours", read_hpgl},
    {"G-code", ".gcode .gc .nc .ngc", "", read_gcode},
    {"OBJ", ".obj", "view", read_obj},
    {"STL", ".stl", "view", read_stl},
    {".plot", ".plot", "fills colours", read_plot},
});

// What a file with an unknown ending is likely to turn out to be.
constexpr Format unknown_format{.abilities = "fills layers sheets colours G-code"};

const Format& format_for(std::string_view ending) {
    const auto* const format = std::ranges::find_if(formats, [&](const Format& each) {
        return std::ranges::count(split(each.endings, ' '), ending) != 0;
    });
    return format != formats.end() ? *format : unknown_format;
}

// A format with a view turns its model in space. Any other drawing is spun flat.
std::unique_ptr<Drawing> read_as(const Format& format, std::string bytes, const std::string& name,
                                 const ReadOptions& options) {
    options.budget.begin_file(bytes.size());
    return spin_flat(format.read(std::move(bytes), name, options),
                     format.has("view") ? 0 : options.turns(), name);
}

std::unique_ptr<Drawing> open_unnamed(Descriptor file, const std::string& name,
                                      const ReadOptions& options) {
    std::string head;
    std::size_t first = std::string::npos;
    for (std::size_t count = 1; count != 0 && first == std::string::npos && head.size() < 65536;) {
        std::array<char, 4096> bytes;
        count = file.read(bytes);
        head.append(bytes.data(), count);
        first = head.find_first_not_of(blanks_and_marks);
    }
    if (const Format& format = format_for(ending_by_first_bytes(head)); format.read != nullptr) {
        return read_as(format, head + file.read_all(max_input_bytes), name, options);
    }
    if (head.find('\0') != std::string::npos) {
        return read_as(format_for(".plot"), head + file.read_all(max_input_bytes), name, options);
    }
    const auto rest = std::make_shared<Descriptor>(std::move(file));
    const auto source = [head, rest](std::span<char> space) mutable {
        const std::size_t count = head.copy(space.data(), space.size());
        head.erase(0, count);
        return count != 0 ? count : rest->read(space);
    };
    return spin_flat(stream_plot(source, name, options), options.turns(), name);
}

}  // namespace

std::string ending_of(const std::filesystem::path& file) {
    return lowercase(file.extension().string());
}

bool takes_option(const std::string& path, std::string_view name) {
    const auto spec = std::ranges::find(all_reading_options(), name, &OptionSpec::name);
    return spec != all_reading_options().end() && format_for(ending_of(path)).has(spec->needs);
}

std::string formats_that_take(const OptionSpec& option) {
    std::vector<std::string_view> names;
    for (const Format& format : formats) {
        if (format.has(option.needs)) {
            names.push_back(format.name);
        }
    }
    std::string list = join(names);
    return names.size() > 1 ? list.replace(list.rfind(','), 1, " and") : list;
}

std::vector<std::string> unused_options(const std::string& path, const ReadOptions& options) {
    const Format& format = format_for(ending_of(path));
    std::vector<std::string> warnings;
    for (const OptionSpec& spec : all_reading_options()) {
        const auto given = options.given.find(spec.name);
        if (given != options.given.end() && given->second != spec.by_default &&
            format.read != nullptr && !format.has(spec.needs)) {
            warnings.push_back(fmt::format("--{} is for {} files, and is ignored", spec.name,
                                           formats_that_take(spec)));
        }
    }
    return warnings;
}

std::unique_ptr<Drawing> open_drawing(const std::string& path, const ReadOptions& options) {
    if (path == "-") {
        return open_unnamed({::dup(STDIN_FILENO), "standard input"}, "stdin", options);
    }
    const std::string ending = ending_of(path);
    if (ending.empty()) {
        return open_unnamed(Descriptor::open(path, O_RDONLY), path, options);
    }
    std::string bytes = Descriptor::open(path, O_RDONLY).read_all(max_input_bytes);
    const Format& named = format_for(ending);
    const Format& format = named.read != nullptr ? named : format_for(ending_by_content(bytes));
    if (format.read != nullptr) {
        return read_as(format, std::move(bytes), path, options);
    }
    std::vector<std::string> endings;
    endings.reserve(formats.size());
    for (const Format& known : formats) {
        endings.push_back(join(split(known.endings, ' ')));
    }
    throw Error(fmt::format(
        "{}: cannot read {} files, and its content is of no known format; the formats are {}", path,
        quote(ending), join(endings)));
}

}  // namespace plotd
