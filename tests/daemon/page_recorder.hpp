// Runs the text protocol through a pipeline, and keeps what reaches the page.
#pragma once

#include <fmt/format.h>

#include "plotd/daemon/pipeline/pipeline.hpp"
#include "plotd/protocol/base/decimal.hpp"
#include "plotd/protocol/text/reader.hpp"

namespace plotd {

class PageRecorder final : public PictureSink {
public:
    explicit PageRecorder(std::string_view script, const Options& options = {{"page", "100x100"}}) {
        const JobOptions job = JobOptions::parse(options);
        Pipeline pipeline(job.page.value_or(Size{100, 100}), job, Limits{}, *this);
        ReadBuffer input(source_of(script));
        text::Reader reader(input, 1000);
        while (const std::optional<Command> command = reader.next()) {
            pipeline.run(std::get<DrawingCommand>(*command));
        }
    }

    void select_pen(const Pen& pen) override {
        pens.push_back(pen);
        path += pens.size() > 1 ? fmt::format(" pen{}", pen.number) : "";
    }

    void draw(const Strokes& batch) override {
        for (std::size_t i = 0; i < batch.size(); ++i) {
            const bool is_move = batch.actions[i] == Action::move;
            if (is_move) {
                strokes.emplace_back();
            }
            strokes.back().push_back(batch.points[i]);
            path += fmt::format("{}{}{},{}", path.empty() ? "" : " ", is_move ? "M" : "",
                                decimal(batch.points[i].x), decimal(batch.points[i].y));
        }
    }

    void fill(const Fill& /*fill*/) override { path += " fill"; }
    void seed(const Seed& /*seed*/) override { path += " seed"; }
    void occlude(std::span<const Facet> /*facets*/, const Clip& /*clip*/) override {}
    void frame(const Frame& /*frame*/) override {}

    std::string path;  // as in SVG, to three places
    std::vector<std::vector<PagePoint>> strokes;
    std::vector<Pen> pens;
};

}  // namespace plotd
