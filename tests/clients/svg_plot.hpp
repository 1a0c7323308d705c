// Small SVG drawings, and what the reader makes of them.
#pragma once

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "plotd/clients/readers/readers.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/geometry/notation.hpp"
#include "recording_canvas.hpp"

namespace plotd::svg_test {

using Cases = std::vector<std::pair<std::string, std::string>>;

// Content on a page whose user unit is a millimetre, stroked in black unless it says otherwise.
struct Plot {
    RecordingCanvas canvas;
    std::vector<std::string> warnings;

    explicit Plot(const std::string& content) {
        const auto drawing = read_svg(
            "<svg xmlns='http://www.w3.org/2000/svg' width='200mm' height='100mm' "
            "viewBox='0 0 200 100' stroke='black' fill='none'>" +
                content + "</svg>",
            "f", {});
        drawing->draw(canvas);
        canvas.flush();
        warnings = drawing->warnings();
    }

    // "x,y x,y | x,y x,y", to a thousandth of a millimetre.
    std::string strokes() const {
        const auto rounded = [](double mm) { return std::round(mm * 1000) / 1000 + 0.0; };
        std::vector<std::string> parts;
        for (const auto& stroke : canvas.strokes) {
            std::string& part = parts.emplace_back();
            for (const PagePoint point : stroke.points) {
                part += fmt::format(" {},{}", rounded(point.x), rounded(point.y));
            }
            part.erase(0, 1);
        }
        return join(parts, " | ");
    }

    std::string pens() const {
        std::vector<std::string> parts;
        parts.reserve(canvas.selections.size());
        for (const SelectPen& pen : canvas.selections) {
            parts.push_back(fmt::format("{} {} {} {}", pen.number, to_string(*pen.colour),
                                        pen.width.value_or(0), *pen.label));
        }
        return join(parts);
    }
};

inline void expect_strokes(const Cases& cases) {
    for (const auto& [content, strokes] : cases) {
        EXPECT_EQ(Plot(content).strokes(), strokes) << content;
    }
}

inline void expect_colours(const Cases& cases) {
    for (const auto& [content, colour] : cases) {
        const Plot plot(content);
        ASSERT_EQ(plot.canvas.selections.size(), 1) << content;
        EXPECT_EQ(to_string(*plot.canvas.selections[0].colour), colour) << content;
    }
}

inline std::string path(const std::string& data) {
    return "<path d='" + data + "'/>";
}

inline std::string line(const std::string& attributes = "") {
    return "<line x2='10' " + attributes + "/>";
}

}  // namespace plotd::svg_test
