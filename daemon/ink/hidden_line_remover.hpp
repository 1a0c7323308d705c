// Gathers a picture's strokes, and gives them back without what is hidden.
#pragma once

#include <deque>
#include <functional>
#include <map>

#include "plotd/daemon/ink/edge_classifier.hpp"
#include "plotd/protocol/job_options.hpp"

namespace plotd {

class HiddenLineRemover {
public:
    HiddenLineRemover(const Budget& budget, const JobOptions& options);

    // `is_shading` marks the hatch lines of faces. They arrive face by face, and release() joins
    // them into long lines again.
    void add(const Pen& pen, const Strokes& strokes, bool is_shading);

    struct FillRoles {
        bool is_solid;  // these two are as for Obstacles
        bool is_cover;
        bool gets_strokes;  // from `pen`, as its hatching or its edges
    };

    void add(const Pen& pen, const Fill& fill, FillRoles roles);
    void add(std::span<const Facet> facets, const Clip& clip) { obstacles_.add(facets, clip); }

    // release() calls `action` between the strokes that were added before it and after it. Until
    // then, `action` counts as this many gathered vertices.
    void defer(std::function<void()> action, std::size_t vertices);

    // Whether a pause or a wait lies between the first strokes that were added and this pen.
    bool has_strokes_before_stop(const Pen& pen) const {
        return !runs_.empty() && runs_.front().pen->stops != pen.stops;
    }

    // All that is kept, counted in vertices.
    std::size_t gathered() const {
        return points_.size() + obstacles_.vertices() + deferred_vertices_ +
               label_bytes_ / sizeof(PagePoint);
    }

    // Passes the visible strokes to `sink`. Call it once, after everything has been added.
    void release(StrokeSink& sink);

private:
    enum class Kind : std::uint8_t { lines, passes, deep_lines, shading, edges };

    // Strokes that are alike, and between the same two covers.
    struct Run {
        const Pen* pen;
        Kind kind;
        std::uint32_t covers_before;  // edges belong to the last of these covers
        std::size_t end = 0;

        bool is_like(const Run& other) const { return pen == other.pen && kind == other.kind; }
    };

    struct SeenEdges {
        const Pen* pen;
        Paths paths;
    };

    const Pen* keep(const Pen& pen);
    void add_run(const Pen& pen, const Strokes& strokes, Kind kind);
    void draw_visible(const Run& run, const Strokes& batch, StrokeSink& sink);
    void draw_shading(StrokeSink& sink);
    void classify_edges(const Run& run, const Strokes& batch);
    void draw_seen_edges(const Run& run, StrokeSink& sink);

    Budget budget_;
    std::deque<Pen> pens_;
    std::size_t label_bytes_ = 0;  // of the labels in pens_
    std::vector<PagePoint> points_;
    std::vector<Action> actions_;
    std::vector<double> depths_;
    std::vector<Run> runs_;
    std::multimap<std::size_t, std::function<void()>> deferred_;  // by the number of runs before
    std::size_t deferred_vertices_ = 0;
    Obstacles obstacles_;
    bool draws_as_seen_;
    double graze_;  // as for Obstacles
    bool classifies_last_fill_ = false;
    bool has_inked_cover_ = false;
    EdgeClassifier classifier_{obstacles_};

    // For release().
    SegmentSplitter splitter_;
    Paths shading_;
    PagePoint last_corner_;
    std::map<std::uint32_t, SeenEdges> seen_edges_;  // of one run, by the number of their pen
};

}  // namespace plotd
