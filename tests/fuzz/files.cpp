#include "plotd/clients/readers/readers.hpp"
#include "plotd/clients/readers/sniffing.hpp"
#include "plotd/clients/readers/svg/typeface.hpp"
#include "plotd/protocol/binary/writer.hpp"
#include "targets.hpp"

namespace plotd::fuzz {
namespace {

class EncodingCanvas final : public Canvas {
public:
    std::size_t commands = 0;

private:
    void send(const DrawingCommand& drawing, std::uint64_t line) override {
        std::string request;
        binary::append_request(request, drawing, line);
        if (++commands > 20'000) {
            throw Error("that is enough of a drawing");
        }
    }
};

template <class Read>
void draw_file(Read read, std::string_view bytes) {
    ending_by_content(bytes);
    constexpr std::array fills{"outline", "hatch", "solid"};
    const ReadOptions options{{{"fill", fills.at(bytes.size() % 3)}}, small_budget()};
    const std::unique_ptr<Drawing> drawing = read(std::string(bytes), "file", options);
    EncodingCanvas canvas;
    drawing->draw(canvas);
    canvas.flush();
    if (canvas.commands == 0) {
        throw Error("the file draws nothing");
    }
}

}  // namespace

void svg_file(std::string_view bytes) {
    draw_file(read_svg, bytes);
}

void hpgl_file(std::string_view bytes) {
    draw_file(read_hpgl, bytes);
}

void gcode_file(std::string_view bytes) {
    draw_file(read_gcode, bytes);
}

void dxf_file(std::string_view bytes) {
    draw_file(read_dxf, bytes);
}

void font_file(std::string_view bytes) {
    svg::Warnings warnings;
    svg::read_svg_font(std::string(bytes), "file", small_budget())
        ->letters_of("a &é", {}, warnings, nullptr);
}

void mesh_file(std::string_view bytes) {
    draw_file(bytes.starts_with('#') ? read_obj : read_stl, bytes);
}

}  // namespace plotd::fuzz
