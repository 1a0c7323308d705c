// The options of `open`, which belong to a job whatever its devices.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "plotd/protocol/geometry/points.hpp"
#include "plotd/protocol/ink_options.hpp"

namespace plotd {

// The steps of `optimize`.
struct Optimising {
    bool removes_overlaps = true;
    bool joins = true;
    bool simplifies = true;
    bool sorts = true;
    double tolerance = 0.05;  // mm, by which the ink may change
    double bridge = 0;
    double retrace = 0;
    bool has_random_seams = false;

    bool takes_shortcuts() const { return bridge > 0 || retrace > 0; }
};

// Millimetres into a bed, from the corner against which a page is laid: sideways, and then along.
struct CornerOffset {
    double x = 0;
    double y = 0;

    bool operator==(const CornerOffset&) const = default;
};

CornerOffset parse_offset(std::string_view text);

// A display's usual page, on which viewports are measured.
inline constexpr Size screen_size{200, 200};

// When a machine stops for a pen. The enumerators follow the option's choices.
enum class AskPen {
    on,      // where it has another pen in, or may have
    off,     // never
    unsure,  // also on a machine whose pen is not known yet, unless the drawing has only pen 1
    always,  // before each job
};

// What the edge of a drawing's own page is. The enumerators follow the option's choices.
enum class OwnEdge {
    open,  // ink beyond it is drawn where the job's page has room
    cut,   // the drawing ends there
    ink,   // it only bounds the ink
};

struct JobOptions {
    std::string name;
    std::optional<Size> page;  // unset leaves it to the device
    bool is_landscape = false;
    std::optional<Size> own_page;  // beyond which the drawing is not to be seen; unset for none
    OwnEdge own_edge = OwnEdge::open;
    std::optional<PagePoint> kept_origin;  // on the own page; it is to be the page's bottom left
    std::optional<Rect> crop;
    double tolerance = 0.02;  // mm on the page, between a curve and its pieces
    std::string clipper = "simd";
    std::optional<double> speed;  // mm/s, for the pens that name none

    InkOptions ink;
    bool occludes = false;
    bool draws_as_seen = false;  // only if it occludes
    bool hides_lines = false;
    bool tests_bounds = true;  // of a mesh, before its vertices

    std::optional<Optimising> optimising;
    std::set<std::uint32_t> only_pens;  // none for all
    std::optional<std::uint32_t> max_pens;
    bool keeps_order = true;  // of the pens, on a plotter with one
    PenValues pen_speeds;
    PenValues pen_heights;
    PenValues pen_passes;
    PenValues pen_widths;
    std::vector<std::uint32_t> pen_order;  // on a plotter, these come first

    std::optional<CornerOffset> offset;  // of the paper, in place of the device's
    double scale = 1;
    double rotation = 0;
    bool mirrors = false;
    bool centres = false;
    bool fit = false;
    double margin = 0;           // mm, around a drawing that is fitted or centred
    bool counts_hidden = false;  // ink that fills hide, when it is fitted or centred
    std::uint32_t copies = 1;
    std::optional<double> refill;  // mm of ink
    std::optional<PagePoint> dip;
    bool whole = false;  // no machine starts on it before `end`
    bool hold = false;   // nor before it is resumed
    bool stops_for_loss = false;
    std::optional<bool> asks_for_paper;  // unset leaves it to the device
    AskPen ask_pen = AskPen::on;
    bool may_be_empty = false;
    bool is_cancelled_by_hang_up = false;
    bool dry_run = false;
    bool drops_frames = false;  // rather than wait for a display
    bool journal = false;       // even on devices that need none

    std::optional<std::uint64_t> work;  // see Budget::for_job()
    std::optional<std::int64_t> work_balance;

    std::optional<Rect> viewport;  // on a display, which other jobs may then share

    // Where the drawing goes depends on all of it.
    bool measures() const { return fit || centres; }
    bool lays_out() const { return measures() || scale != 1 || rotation != 0 || mirrors; }

    // The pipeline runs once to look at the drawing, and again to draw it.
    bool looks_first() const { return measures() || max_pens; }

    // Nothing can be drawn until a whole picture is known.
    bool gathers() const {
        return looks_first() || occludes || hides_lines || optimising || ink.fills_as_seen() ||
               ink.has_stroke_width == true;
    }

    // The job's width for the pen, or else the drawing's own, or else the device's.
    double width_of_pen(std::uint32_t pen, std::optional<double> own) const {
        return value_for(pen_widths, pen)
            .value_or(own.value_or(value_for(ink.outfit.pen_widths, pen).value_or(Pen{}.width)));
    }

    static const OptionTable& table();

    // Throws OptionError for a bad value, an unknown key, or options that contradict each other.
    static JobOptions parse(const Options& given);

    // The same for what resolved() has made. Defaults may contradict the options beside them.
    static JobOptions parse_stored(const Options& stored);

    // The given options, with every default written out. A job stores these, so that no later
    // default changes it.
    static Options resolved(Options given);

    // The given options, with those of the stored ones that today's defaults would not give, and
    // without those that had no effect because others contradicted them.
    static Options pinned(Options given, const Options& stored);

    // Tells a job's options from a driver's.
    static bool has_key(std::string_view key);
};

// Lays new options over those of a file or an earlier job. Options that they contradict give way.
// On another page, the drawing keeps its own.
void change_options(Options& options, const Options& changes);

// The page, turned if it is higher than wide.
Size widened(Size page);

// Throws unless `text` is UTF-8 and short enough for a name or a label.
std::string parse_label(std::string_view text);

}  // namespace plotd
