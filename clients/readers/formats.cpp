#include "plotd/clients/readers/formats.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include "plotd/clients/readers/dxf/reader.hpp"
#include "plotd/clients/readers/gcode/reader.hpp"
#include "plotd/clients/readers/hpgl/reader.hpp"
#include "plotd/clients/readers/kit/spin.hpp"
#include "plotd/clients/readers/mesh/model.hpp"
#include "plotd/clients/readers/pdf/reader.hpp"
#include "plotd/clients/readers/plot_file.hpp"
#include "plotd/clients/readers/sniffing.hpp"
#include "plotd/clients/readers/svg/reader.hpp"
#include "plotd/protocol/base/descriptor.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd {
namespace {

using Read = std::unique_ptr<Drawing> (*)(std::string bytes, const std::string& name,
                                          const ReadOptions& options);

struct Format {
    std::string_view ending;
    Read read;
};

constexpr auto formats = std::to_array<Format>({
    {".svg", read_svg},  {".svgz", read_svg},  {".plot", read_plot},   {".hpgl", read_hpgl},
    {".hpg", read_hpgl}, {".hgl", read_hpgl},  {".hp", read_hpgl},     {".hp2", read_hpgl},
    {".plt", read_hpgl}, {".pcl", read_hpgl},  {".gcode", read_gcode}, {".gc", read_gcode},
    {".nc", read_gcode}, {".ngc", read_gcode}, {".dxf", read_dxf},     {".pdf", read_pdf},
    {".ai", read_pdf},   {".eps", read_pdf},   {".ps", read_pdf},      {".obj", read_obj},
    {".stl", read_stl},
});

// Null if there is none.
Read reader_for(std::string_view ending) {
    const auto* const format = std::ranges::find(formats, ending, &Format::ending);
    return format != formats.end() ? format->read : nullptr;
}

std::unique_ptr<Drawing> read_within_budget(Read read, std::string bytes, const std::string& name,
                                            const ReadOptions& options) {
    options.budget.begin_file(bytes.size());
    return read(std::move(bytes), name, options);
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
    if (const Read read = reader_for(ending_by_first_bytes(head))) {
        return read_within_budget(read, head + file.read_all(max_input_bytes), name, options);
    }
    if (head.find('\0') != std::string::npos) {
        return read_within_budget(read_plot, head + file.read_all(max_input_bytes), name, options);
    }
    const auto rest = std::make_shared<Descriptor>(std::move(file));
    return stream_plot(
        [head, rest](std::span<char> space) mutable {
            const std::size_t count = head.copy(space.data(), space.size());
            head.erase(0, count);
            return count != 0 ? count : rest->read(space);
        },
        name, options);
}

}  // namespace

std::string ending_of(const std::filesystem::path& file) {
    return lowercase(file.extension().string());
}

bool takes_option(const std::string& path, std::string_view name) {
    const Read read = reader_for(ending_of(path));
    if (name == "fill") {
        return read == read_svg || read == read_hpgl || read == read_dxf || read == read_pdf ||
               read == nullptr;
    }
    if (name == "sheet") {
        return read == read_hpgl || read == read_pdf || read == read_svg || read == read_dxf ||
               read == nullptr;
    }
    if (name == "pen-down") {
        return read == read_gcode || read == nullptr;
    }
    // G-code and models have no colours, so each of their pens is a colour already.
    if (name == "by-colour") {
        return read != read_gcode && read != read_obj && read != read_stl;
    }
    return name == "dpi" ? read == read_svg : read == read_obj || read == read_stl;
}

std::vector<std::string> unused_options(const std::string& path, const ReadOptions& options) {
    const Read read = reader_for(ending_of(path));
    const auto lacks = [&](std::string_view name) { return !takes_option(path, name); };
    const ModelView& view = options.view;
    const auto unused = std::to_array<std::pair<bool, const char*>>({
        {options.fills && lacks("fill"), "--fill is for SVG, PDF, DXF and HP-GL"},
        {!options.layers.empty() && read != read_svg && read != read_dxf && read != read_pdf,
         "--layer is for SVG, PDF and DXF"},
        {options.sheet != 1 && lacks("sheet"), "--sheet is for SVG, PDF, DXF and HP-GL"},
        {!options.pen_down.empty() && lacks("pen-down"), "--pen-down is for G-code"},
        {options.dpi && lacks("dpi"), "--dpi is for SVG"},
        {!options.font.empty() && read != read_svg, "--font is for SVG"},
        {options.z_down && read != read_gcode, "--z-down is for G-code"},
        {(view.eye || view.azimuth || view.elevation || view.at || view.up || view.fov ||
          view.is_orthographic) &&
             lacks("eye"),
         "a view is for OBJ and STL"},
    });
    std::vector<std::string> warnings;
    for (const auto& [is_unused, words] : unused) {
        if (is_unused && read != nullptr) {
            warnings.push_back(fmt::format("{} files, and is ignored", words));
        }
    }
    return warnings;
}

std::unique_ptr<Drawing> open_drawing(const std::string& path, const ReadOptions& options) {
    const double turns = options.view.turns;
    if (path == "-") {
        return spin_flat(open_unnamed({::dup(STDIN_FILENO), "standard input"}, "stdin", options),
                         turns, "stdin");
    }
    const std::string ending = ending_of(path);
    if (ending.empty()) {
        return spin_flat(open_unnamed(Descriptor::open(path, O_RDONLY), path, options), turns,
                         path);
    }
    std::string bytes = Descriptor::open(path, O_RDONLY).read_all(max_input_bytes);
    if (const Read read =
            reader_for(reader_for(ending) != nullptr ? ending : ending_by_content(bytes))) {
        const bool spins_itself = read == read_obj || read == read_stl;
        return spin_flat(read_within_budget(read, std::move(bytes), path, options),
                         spins_itself ? 0 : turns, path);
    }
    std::vector<std::string_view> endings;
    std::ranges::transform(formats, std::back_inserter(endings), &Format::ending);
    throw Error(fmt::format(
        "{}: cannot read {} files, and its content is of no known format; the formats are {}", path,
        quote(ending), join(endings)));
}

}  // namespace plotd
