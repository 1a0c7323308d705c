#include <fmt/format.h>
#include <gtest/gtest.h>
#include <zlib.h>

#include "expect_error.hpp"
#include "plotd/clients/readers/readers.hpp"
#include "plotd/clients/readers/svg/gzip.hpp"
#include "plotd/protocol/limits.hpp"
#include "recording_canvas.hpp"

namespace plotd {
namespace {

using Cases = std::vector<std::pair<std::string, std::string>>;

std::string svg_of(const std::string& content) {
    return "<svg width='9mm' height='9mm' viewBox='0 0 9 9' stroke='red'>" + content + "</svg>";
}

std::string labelled(const std::string& label) {
    return svg_of("<g inkscape:groupmode='layer' inkscape:label='" + label +
                  "'><line x2='5'/></g>");
}

std::string repeated(const std::string& text, std::size_t count) {
    std::string all;
    for (std::size_t i = 0; i < count; ++i) {
        all += text;
    }
    return all;
}

std::string gzipped(std::string text) {
    z_stream stream{};
    deflateInit2(&stream, 1, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY);
    std::string packed(deflateBound(&stream, text.size()), '\0');
    stream.next_in = reinterpret_cast<Bytef*>(text.data());
    stream.avail_in = text.size();
    stream.next_out = reinterpret_cast<Bytef*>(packed.data());
    stream.avail_out = packed.size();
    deflate(&stream, Z_FINISH);
    packed.resize(stream.total_out);
    deflateEnd(&stream);
    return packed;
}

std::string utf16_of_latin1(const std::string& text) {
    std::string wide = "\xff\xfe";
    for (const char c : text) {
        wide += {c, '\0'};
    }
    return wide;
}

// Each level uses the one below it ten times, and the top one is drawn.
std::string use_pyramid(const std::string& base, int levels) {
    std::string groups = "<g id='g0'>" + base + "</g>";
    for (int level = 1; level <= levels; ++level) {
        groups += fmt::format("<g id='g{}'>{}</g>", level,
                              repeated(fmt::format("<use href='#g{}'/>", level - 1), 10));
    }
    return svg_of(fmt::format("<defs>{}</defs><use href='#g{}'/>", groups, levels));
}

std::string use_chain(std::size_t length) {
    std::string uses = "<line id='u0' x2='1'/>";
    for (std::size_t link = 1; link <= length; ++link) {
        uses += fmt::format("<use id='u{}' href='#u{}'/>", link, link - 1);
    }
    return svg_of(uses);
}

std::string refusal_of(const std::string& file) {
    return error_of([&] { read_svg(file, "f", {}); });
}

void expect_refusals(const Cases& cases) {
    for (const auto& [file, cause] : cases) {
        const std::string message = refusal_of(file);
        EXPECT_NE(message.find(cause), std::string::npos) << message << " lacks " << cause;
    }
}

TEST(SvgFile, ThePageComesFromTheSizeOrTheViewBoxOrTheDrawing) {
    const Cases cases{
        {"<svg width='21cm' height='297mm'/>", "210x297"},
        {"<svg width='8.5in' height='792pt' viewBox='0 0 1 1'/>", "215.9x279.4"},
        {"<svg width='96' height='192px'/>", "25.4x50.8"},
        {"<svg width='100%' height='100%' viewBox='-9,-9,96,48'/>", "25.4x12.7"},
        {"<svg height='10mm' viewBox='0 0 3 1'/>", "30x10"},
        {"<svg><rect x='48' width='48' height='48'/></svg>", "25.4x12.7"},
    };
    for (const auto& [file, page] : cases) {
        EXPECT_EQ(read_svg(file, "f", {})->job().options.at("page"), page) << file;
    }
}

TEST(SvgFile, EveryWayOfSavingGivesTheSameDrawing) {
    const std::string plain = labelled("é");
    const std::vector<std::string> files{
        "\xef\xbb\xbf" + plain,
        utf16_of_latin1("<?xml version='1.0' encoding='UTF-8'?>" + labelled("\xe9")),
        "<?xml version='1.0' encoding='UTF-16'?>" + plain,
        "<?xml version='1.0' encoding = \"windows-1252\"?>" + labelled("\xe9"),
        "<!-- &x; <g> -->" + plain,
        "<!DOCTYPE svg [<!ENTITY a '&b;'><!ENTITY b 'c'>]>" + plain,
        std::string(plain).insert(plain.rfind('<'), "<desc><![CDATA[&x; < &y; <]]></desc>"),
        gzipped(plain),
        gzipped(plain.substr(0, 20)) + gzipped(plain.substr(20)),
        "<!DOCTYPE svg PUBLIC 'a' 'b' [<!-- it's &x; --><!ENTITY e '&#233;'>\n"
        "<!ENTITY label \"&e;\">]>" +
            labelled("&label;"),
        "<!DOCTYPE svg [<!ENTITY all \"" + plain + "\">]><svg viewBox='0 0 96 96'>&all;</svg>",
    };
    for (const std::string& file : files) {
        RecordingCanvas canvas;
        read_svg(file, "f", {})->draw(canvas);
        canvas.flush();
        EXPECT_NEAR(canvas.length(), 5, 1e-9) << file;
        EXPECT_EQ(canvas.selections.at(0).label, "é") << file;
    }
}

TEST(SvgFile, LinesKeepTheirNumbersWhenEntitiesAreWrittenOut) {
    expect_refusals(
        {{"\n<?xml version='1.0'?>\n<!DOCTYPE svg [\n<!ENTITY e '9'>]>\n"
          "<svg width='&e;'\nheight='9'>\n" +
              repeated("<g>", max_svg_nesting) + repeated("</g>", max_svg_nesting) + "</svg>",
          "f:7: elements pass the SVG nesting limit"}});
}

TEST(SvgFile, AQuoteFromAnEntityStaysInItsAttribute) {
    RecordingCanvas canvas;
    read_svg("<!DOCTYPE svg [<!ENTITY q \"it's\">]>" + labelled("&q;"), "f", {})->draw(canvas);
    EXPECT_EQ(canvas.selections.at(0).label, "it's");
}

TEST(SvgFile, AnExternalEntityIsLeftOutWithAWarning) {
    const auto drawing =
        read_svg("<!DOCTYPE svg [<!ENTITY e SYSTEM 'part.svg'>]>\n" + svg_of("&e;"), "f", {});
    RecordingCanvas canvas;
    drawing->draw(canvas);
    EXPECT_EQ(drawing->warnings().at(0),
              "f:2: references to other files are not followed (1 in all)");
}

TEST(SvgFile, ABrokenFileIsRefusedWithItsLineAndCause) {
    expect_refusals({
        {"", "f:1: this is not an SVG file"},
        {"\n<html/>", "f:2: this is not an SVG file"},
        {"<svg>\n<g>\n<path d='M0", "f:3: the file is cut short"},
        {"<svg>\r<g>\r</a>\r</svg>", "f:3: malformed XML"},
        {"<svg/>\n<svg/>", "f:2: malformed XML"},
        {svg_of("\n<line x2='1' x2='2'/>"), "f:2: malformed XML: the attribute 'x2' is repeated"},
        {svg_of("\n&what;"), "f:2: malformed XML: undefined entity"},
        {"<!DOCTYPE svg SYSTEM 'svg.dtd'>" + svg_of("\n<path d='&what;'/>"),
         "f:2: malformed XML: undefined entity"},
        {"<svg xmlns='urn:other'/>", "f:1: <svg> is not in the namespace"},
        {"<?xml version='1.0' encoding='runes'?><svg/>", "f:1: the encoding 'runes' is not known"},
        {"<svg width='0' height='1'/>", "page size limit"},
        {"<svg viewBox='0 0 1e300 1e-300'/>", "page size limit"},
    });
}

TEST(SvgFile, AFileThatIsCutAnywhereIsRefused) {
    const std::string plain = "<!DOCTYPE svg [<!ENTITY e 'x'>]><!-- c -->" + labelled("&e;");
    for (const std::string& file : {plain, gzipped(plain), utf16_of_latin1(plain)}) {
        for (std::size_t size = 0; size < file.size(); ++size) {
            EXPECT_TRUE(refusal_of(file.substr(0, size)).starts_with("f:1: ")) << size;
        }
    }
}

TEST(SvgLimits, BombsAreRefusedByTheNameOfTheLimit) {
    std::string entities = "<!ENTITY e0 '" + std::string(1000, 'x') + "'>";
    for (int level = 1; level <= 9; ++level) {
        entities +=
            fmt::format("<!ENTITY e{} '{}'>", level, repeated(fmt::format("&e{};", level - 1), 10));
    }
    std::string chain = "<!ENTITY e0 ''>";
    for (std::size_t link = 1; link <= 100 * max_svg_nesting; ++link) {
        chain += fmt::format("<!ENTITY e{} '&e{};'>", link, link - 1);
    }
    expect_refusals({
        {"<!DOCTYPE svg [" + chain + "]>" + svg_of("&e100000;"), "nesting limit"},
        {"<!DOCTYPE svg [" + entities + "]>" + labelled("&e9;"), "limit work"},
        {svg_of(repeated("<g>", max_svg_nesting) + repeated("</g>", max_svg_nesting)),
         "nesting limit"},
        {use_chain(max_svg_nesting - 1), "nesting limit"},
        {use_pyramid("<line/>", 12), "limit work"},
        {use_pyramid("<path d='M0 0" + repeated("h1", 10'000) + "'/>", 5), "limit work"},
        {"<!DOCTYPE svg [" + entities + "]>" + svg_of("&e9;"), "limit work"},
        {"<!DOCTYPE svg [<!ENTITY e '&e;'>]>" + svg_of("&e;"), "nesting limit"},
        {svg_of("<style>" + repeated("[a]{}", 5000) + "</style>" +
                repeated("<g a='" + std::string(8000, 'x') + "'/>", 50)),
         "limit work"},
    });
    EXPECT_THROW(svg::gunzip(gzipped(std::string(1001, ' ')), 1000, "f", Budget()), Error);
}

TEST(SvgLimits, TheDeepestFileIsDrawnEvenWithASelectorThatCouldBacktrack) {
    const std::size_t groups = max_svg_nesting - 2;
    const std::string style = "<style>a " + repeated("g ", 30) + "line{stroke:none}</style>";
    RecordingCanvas canvas;
    read_svg(svg_of(style + repeated("<g>", groups) + "<line x2='5'/>" + repeated("</g>", groups)),
             "f", {})
        ->draw(canvas);
    canvas.flush();
    EXPECT_EQ(canvas.strokes.size(), 1);
    EXPECT_NO_THROW(read_svg(use_chain(max_svg_nesting - 2), "f", {}));
}

}  // namespace
}  // namespace plotd
