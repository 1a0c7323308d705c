#include "plotd/protocol/job_options.hpp"

#include <fmt/format.h>

#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/contradictions.hpp"
#include "plotd/protocol/geometry/notation.hpp"
#include "plotd/protocol/limits.hpp"
#include "plotd/protocol/own_page.hpp"

namespace plotd {
namespace {

std::optional<Optimising> read_optimising(TableReader& options) {
    const Optimising steps{options.get<bool>("dedupe"),
                           options.get<bool>("join"),
                           options.get<bool>("simplify"),
                           options.get<bool>("sort"),
                           options.get<double>("optimize-tolerance"),
                           options.get<double>("bridge"),
                           options.get<double>("retrace"),
                           options.is("seams", "random")};
    const bool is_on = options.get<bool>("optimize");
    if (steps.takes_shortcuts() || steps.has_random_seams) {
        return steps;
    }
    for (const char* step : {"dedupe", "join", "simplify", "sort"}) {
        if (!options.is_given("optimize") && options.is_given(step) && options.get<bool>(step)) {
            throw OptionError(step, "is a step of optimize=on");
        }
    }
    return is_on ? std::optional(steps) : std::nullopt;
}

std::set<std::uint32_t> parse_pen_numbers(std::string_view text) {
    std::set<std::uint32_t> pens;
    for (const std::string_view word : split(text, ',')) {
        pens.insert(parse_pen_number(word));
    }
    return pens;
}

std::vector<std::uint32_t> parse_pen_order(std::string_view text) {
    std::vector<std::uint32_t> pens;
    std::set<std::uint32_t> named;
    for (const std::string_view word : split(text, ',')) {
        if (!named.insert(pens.emplace_back(parse_pen_number(word))).second) {
            throw Error(fmt::format("pen {} is named twice", pens.back()));
        }
    }
    return pens;
}

double parse_passes(std::string_view text) {
    return checked_range(static_cast<double>(parse_whole_number(text)), 1, max_passes);
}

constexpr OptionSpec::Range scales{1e-6, 1e6};

// "0.01", or "1:100" for the same.
double parse_scale(std::string_view text) {
    const std::vector<std::string_view> sides = split(text, ':');
    if (sides.size() != 2) {
        return checked_range(parse_number(text), scales.least, scales.most);
    }
    const double on_paper = parse_number(trim(sides[0]));
    const double in_drawing = parse_number(trim(sides[1]));
    if (on_paper <= 0 || in_drawing <= 0) {
        throw Error(quote(text) + " is not a ratio of two numbers above 0, such as 1:100");
    }
    return checked_range(on_paper / in_drawing, scales.least, scales.most);
}

Size parse_own_size(std::string_view text) {
    const auto sides = read_dimensions(lowercase(text));
    const bool is_in_range =
        sides && std::ranges::min(*sides) > 0 && std::ranges::max(*sides) <= max_own_page_mm;
    return is_in_range ? Size{(*sides)[0], (*sides)[1]} : parse_size(text);
}

// Unlike a place on a page, it may be any distance away.
PagePoint parse_origin(std::string_view text) {
    const std::vector<std::string_view> parts = split(text, ',');
    return parts.size() == 2 ? PagePoint{parse_length(parts[0]), parse_length(parts[1])}
                             : parse_point(text);
}

void read_layout(TableReader& options, JobOptions& job) {
    job.crop = options.find<Rect>("crop");
    job.scale = options.parse("scale", parse_scale).value();
    job.rotation = options.get<double>("rotate");
    job.mirrors = options.get<bool>("mirror");
    job.margin = options.get<double>("margin");
    job.fit = options.find<bool>("fit").value_or(options.is_given("margin") &&
                                                 !options.is_given("scale"));
    job.centres =
        options.find<bool>("centre").value_or(job.rotation != 0 || (job.margin > 0 && !job.fit));
    job.counts_hidden = options.get<bool>("count-hidden");
}

// Call this after read_layout(), which the page may follow.
void read_pages(TableReader& options, JobOptions& job) {
    job.page = options.find<Size>("page");
    const bool has_own = options.find<std::string>("own-page") != "none";
    job.own_page = has_own ? options.parse("own-page", parse_own_size) : std::nullopt;
    job.own_edge = options.choice<OwnEdge>("own-edge");
    const std::optional<PagePoint> origin = options.parse("own-origin", parse_origin);
    job.kept_origin = options.get<bool>("keep-origin") && job.page ? origin : std::nullopt;
    if (!job.page && job.own_page) {
        job.page = following_page(job);
    }
    job.is_landscape = options.get<bool>("landscape");
    if (job.page && job.is_landscape) {
        job.page = widened(*job.page);
    }
    if (has_own && !job.own_page) {
        job.own_page = job.page;
    }
}

Options written_out(Options given, const JobOptions& job) {
    for (const auto& [key, is_on] : {std::pair{"fit", job.fit},
                                     {"centre", job.centres},
                                     {"keep-origin", job.kept_origin.has_value()},
                                     {"keep-order", job.keeps_order},
                                     {"optimize", job.optimising.has_value()},
                                     {"weld", job.ink.may_weld},
                                     {"whole", job.whole}}) {
        given[key] = is_on ? "on" : "off";
    }
    given["overflow"] = job.stops_for_loss ? "hold" : "cut";
    if (job.page) {
        given["page"] = to_string(*job.page);
    }
    for (const OptionSpec& spec : JobOptions::table()) {
        if (!spec.by_default.empty()) {
            given.emplace(spec.name, spec.by_default);
        }
    }
    return given;
}

}  // namespace

const OptionTable& JobOptions::table() {
    using enum OptionType;
    // clang-format off
    static const OptionTable table = OptionTable{
        {.name = "name", .type = text, .unit = "TEXT", .if_unset = "with plotctl, the file's name",
         .flag = "--name",
         .help = "The job's name."},
        {.name = "page", .type = size, .if_unset = "the file's, or the first device's",
         .flag = "--page",
         .help = "The page, such as 300x200, a4 or a3-landscape."},
        {.name = "landscape", .type = flag, .by_default = "off", .flag = "--landscape",
         .help = "Turn the page so that it is wider than high."},
        {.name = "own-page", .type = text, .unit = "WxH, or none", .if_unset = "the page, if given",
         .help = "The drawing's own page, within which no ink must be lost. Without `page`, the job "
                 "takes this one, scaled and turned as the drawing is."},
        {.name = "own-edge", .type = choice, .choices = "open|cut|ink", .by_default = "open",
         .help = "Ink may pass the edge of the own page, or is cut there; or that page only bounds "
                 "the ink."},
        {.name = "own-origin", .type = text, .unit = "X,Y",
         .help = "Where the origin of a machine's or a CAD file lies on its own page."},
        {.name = "keep-origin", .type = flag, .by_default = "off",
         .help = "With `page`, put the file's origin at the bottom left corner, if the drawing then "
                 "lies on the page. HP-GL and G-code files ask for this."},
        {.name = "crop", .type = rect, .flag = "--crop",
         .help = "Draw only this part of the page."},
        {.name = "fit", .type = flag, .if_unset = "on with a margin but no scale", .flag = "--fit",
         .help = "Scale and centre the drawing to fill what the devices reach of the page."},
        {.name = "margin", .type = length, .unit = "mm", .range = {0, max_page_mm},
         .by_default = "0", .flag = "--margin",
         .help = "Keep the drawing this far inside the page's edges. With a scale, it is refused "
                 "if it does not fit there."},
        {.name = "centre", .type = flag, .if_unset = "on if rotated, or with a margin",
         .flag = "--centre,--center",
         .help = "Put the drawing in the middle of the page."},
        {.name = "count-hidden", .type = flag, .by_default = "off",
         .help = "When fitting or centring, also make room for the ink that fills hide."},
        {.name = "scale", .type = number, .unit = "times", .range = scales, .by_default = "1",
         .flag = "--scale",
         .help = "Enlarge or shrink the drawing from the top left corner, as by 2 or 1:100."},
        {.name = "rotate", .type = number, .unit = "degrees", .range = {-360, 360},
         .by_default = "0", .flag = "--rotate",
         .help = "Turn the drawing clockwise."},
        {.name = "offset", .type = text, .unit = "X,Y", .if_unset = "the device's",
         .flag = "--offset",
         .help = "How far the paper lies from its usual corner of a plotter's bed, in mm."},
        {.name = "mirror", .type = flag, .by_default = "off", .flag = "--mirror",
         .help = "Swap the drawing's left and right on the page."},
        {.name = "max-pens", .type = whole, .unit = "N", .range = {1, max_pen_number},
         .flag = "--max-pens",
         .help = "Merge pens of similar colours until so many are left, and number them from 1."},
        {.name = "pens", .type = text, .unit = "N,N…", .if_unset = "all",
         .help = "Draw only these pens, although the others still count for the layout and still"
                 " hide lines."},
        {.name = "keep-order", .type = flag, .if_unset = "on, or for a file sent by plotctl off",
         .flag = "--keep-order",
         .help = "Change pens as often as the drawing does, even on a plotter with one pen."},
        {.name = "speed", .type = speed, .unit = "mm/s", .if_unset = "the device's",
         .flag = "--speed",
         .help = "The drawing speed of pens that name none."},
        {.name = "pen-speed", .type = text, .unit = "PEN:SPEED,…", .flag = "--pen-speed",
         .help = "The drawing speed of these pens, whatever the drawing says."},
        {.name = "pen-height", .type = text, .unit = "PEN:HEIGHT,…", .flag = "--pen-height",
         .help = "The height at which these pens draw, in the unit of the device's `down`."},
        {.name = "pen-passes", .type = text, .unit = "PEN:N,…", .flag = "--pen-passes",
         .help = "How often a plotter draws each stroke of these pens."},
        {.name = "pen-width", .type = text, .unit = "PEN:MM,…",
         .if_unset = "the device's, or 0.3", .flag = "--pen-width",
         .help = "The width of the real pens' lines, which spaces their fills."},
        {.name = "pen-order", .type = text, .unit = "N,N,…", .if_unset = "as they first appear",
         .flag = "--pen-order",
         .help = "The order in which a plotter takes these pens, before any others."},
        {.name = "tolerance", .type = length, .unit = "mm", .range = {0.0001, 100},
         .by_default = "0.02",
         .help = "How far the straight pieces of a curve may stray from it on the page."},
        {.name = "optimize", .type = flag, .by_default = "off", .flag = "--optimize",
         .help = "Remove doubled lines, then join, simplify and order the strokes."},
        {.name = "optimize-tolerance", .type = length, .unit = "mm", .range = {0.0001, 10},
         .by_default = "0.05",
         .help = "How far optimising may move the ink."},
        {.name = "dedupe", .type = flag, .by_default = "on",
         .help = "When optimising, remove segments that lie along earlier ones."},
        {.name = "join", .type = flag, .by_default = "on",
         .help = "When optimising, join strokes whose ends meet."},
        {.name = "simplify", .type = flag, .by_default = "on",
         .help = "When optimising, leave out points that change nothing."},
        {.name = "sort", .type = flag, .by_default = "on",
         .help = "When optimising, order and reverse strokes for less travel."},
        {.name = "bridge", .type = length, .unit = "mm", .range = {0, 10}, .by_default = "0",
         .flag = "--bridge",
         .help = "Optimise, and keep the pen down across gaps up to this wide."},
        {.name = "retrace", .type = length, .unit = "mm", .range = {0, 1000}, .by_default = "0",
         .flag = "--retrace",
         .help = "Optimise, and go back over up to this much ink if a lift would take longer."},
        {.name = "seams", .type = choice, .choices = "nearest|random", .by_default = "nearest",
         .flag = "--seams",
         .help = "With `random`, optimise and start each closed shape at a place of its own."},
    } + InkOptions::table() + OptionTable{
        {.name = "occlude", .type = flag, .by_default = "off", .flag = "--occlude",
         .help = "Let each fill hide what was drawn before it. A file with fills asks for this."},
        {.name = "as-seen", .type = flag, .by_default = "off",
         .help = "With `occlude`, draw a fill's edges only where the colour changes, and also round "
                 "a white fill that lies on another."},
        {.name = "hidden-lines", .type = flag, .by_default = "off", .flag = "--hidden-lines",
         .help = "Leave out what lies behind meshes and fills."},
        {.name = "bounds", .type = flag, .by_default = "on",
         .help = "Skip a mesh whose bounding box is out of view."},
        {.name = "clipper", .type = choice,
         .choices = "simd|homogeneous|cohen-sutherland|liang-barsky|cyrus-beck|skala-bui|"
                    "midpoint|guard-band",
         .by_default = "simd",
         .help = "The method by which strokes are clipped."},
        {.name = "copies", .type = whole, .unit = "N", .range = {1, 10'000}, .by_default = "1",
         .flag = "--copies",
         .help = "Draw it so often, and wait for fresh paper in between."},
        {.name = "refill", .type = length, .unit = "mm", .range = {1, 1e9}, .flag = "--refill",
         .help = "Pause before a pen has drawn more than this, between strokes where that can be."},
        {.name = "dip", .type = text, .unit = "X,Y", .flag = "--dip",
         .help = "Dip the pen at this place on or beside the page, in place of a pause to refill."},
        {.name = "whole", .type = flag, .by_default = "off",
         .help = "Start no machine before the whole drawing has arrived."},
        {.name = "hang-up", .type = choice, .choices = "end|cancel", .by_default = "end",
         .help = "What becomes of a live stream whose client leaves without `end`."},
        {.name = "hold", .type = flag, .by_default = "off", .flag = "--hold",
         .help = "Start no machine until the job is started by hand."},
        {.name = "overflow", .type = choice, .choices = "cut|hold",
         .if_unset = "hold, or for a live stream cut",
         .help = "If a machine would lose some of the drawing, draw the rest or stop and ask."},
        {.name = "ask-paper", .type = flag, .if_unset = "the device's",
         .help = "Stop for fresh paper if the sheet on the bed has ink."},
        {.name = "ask-pen", .type = choice, .choices = "on|off|unsure|always", .by_default = "on",
         .help = "Stop if the machine has another pen in, or never; or also if that is not known, "
                 "or before each job."},
        {.name = "allow-empty", .type = flag, .by_default = "off",
         .help = "Take a drawing with nothing to draw for no error."},
        {.name = "dry-run", .type = flag, .by_default = "off", .flag = "--dry-run",
         .help = "Only work out the lengths, the lifts and the time."},
        {.name = "frames", .type = choice, .choices = "paced|drop", .by_default = "paced",
         .help = "If frames come faster than a display shows them, make the client wait or drop "
                 "stale frames."},
        {.name = "viewport", .type = rect, .if_unset = "the whole screen, unshared",
         .flag = "--viewport",
         .help = "Take only this part of a scope's 200 × 200 mm screen, and share the rest with "
                 "other jobs."},
        {.name = "journal", .type = flag, .by_default = "off",
         .help = "Keep a journal even for a dry run, a live display or the null device."},
        {.name = "work", .type = number, .unit = "steps", .range = {1, max_work},
         .if_unset = "the daemon's limit", .flag = "--work",
         .help = "How much work the job may take, besides what the size of its input earns."},
        {.name = "work-balance", .type = number, .unit = "steps",
         .range = {-1.0 * max_work, 2.0 * max_work}, .if_unset = "the commands earn",
         .help = "What the job's file has earned, less what reading it took. plotctl sets this."},
    };
    // clang-format on
    return table;
}

JobOptions JobOptions::parse(const Options& given) {
    JobOptions job = parse_stored(given);
    refuse_contradictions(given);
    return job;
}

JobOptions JobOptions::parse_stored(const Options& stored) {
    TableReader options(table(), stored);
    JobOptions job;
    job.name = options.parse("name", parse_label).value_or("");
    read_layout(options, job);
    read_pages(options, job);
    job.tolerance = options.get<double>("tolerance");
    job.clipper = options.get<std::string>("clipper");
    job.speed = options.find<double>("speed");
    job.ink = InkOptions::read(options);
    job.occludes = options.get<bool>("occlude");
    job.draws_as_seen = options.get<bool>("as-seen") && job.occludes;
    job.hides_lines = options.get<bool>("hidden-lines");
    job.tests_bounds = options.get<bool>("bounds");
    job.optimising = read_optimising(options);
    job.only_pens = options.parse("pens", parse_pen_numbers).value_or(job.only_pens);
    job.pen_speeds = options.parse("pen-speed", parse_per_pen<parse_speed>).value_or(PenValues{});
    job.pen_heights =
        options.parse("pen-height", parse_per_pen<parse_number>).value_or(PenValues{});
    job.pen_passes = options.parse("pen-passes", parse_per_pen<parse_passes>).value_or(PenValues{});
    job.pen_widths = options.parse("pen-width", parse_pen_widths).value_or(PenValues{});
    job.pen_order = options.parse("pen-order", parse_pen_order).value_or(job.pen_order);
    job.offset = options.parse("offset", parse_offset);
    if (const std::optional<double> most = options.find<double>("max-pens")) {
        job.max_pens = static_cast<std::uint32_t>(*most);
    }
    const std::optional<std::string> overflow = options.find<std::string>("overflow");
    job.keeps_order = options.find<bool>("keep-order").value_or(true);
    job.copies = static_cast<std::uint32_t>(options.get<double>("copies"));
    job.refill = options.find<double>("refill");
    job.dip = options.parse("dip", parse_point);
    if (job.dip && !job.refill) {
        throw OptionError("dip", "needs `refill`, to say how often");
    }
    job.whole = options.get<bool>("whole") || overflow == "hold" || job.gathers() ||
                !job.keeps_order || !job.pen_order.empty() || job.refill || job.copies > 1;
    job.stops_for_loss = job.whole && overflow != "cut";
    job.asks_for_paper = options.find<bool>("ask-paper");
    job.ask_pen = options.choice<AskPen>("ask-pen");
    job.may_be_empty = options.get<bool>("allow-empty");
    job.is_cancelled_by_hang_up = options.is("hang-up", "cancel");
    job.hold = options.get<bool>("hold");
    job.dry_run = options.get<bool>("dry-run");
    job.drops_frames = options.is("frames", "drop");
    job.viewport = options.find<Rect>("viewport");
    if (job.viewport && !Rect::of(screen_size).grown(1e-6).contains(*job.viewport)) {
        throw OptionError("viewport", fmt::format("must lie within the screen, which is {} × {} mm",
                                                  screen_size.width, screen_size.height));
    }
    job.journal = options.get<bool>("journal");
    if (const std::optional<double> work = options.find<double>("work")) {
        job.work = static_cast<std::uint64_t>(*work);
    }
    if (const std::optional<double> balance = options.find<double>("work-balance")) {
        job.work_balance = static_cast<std::int64_t>(*balance);
    }
    options.refuse_unknown();
    return job;
}

Options JobOptions::resolved(Options given) {
    const JobOptions job = parse(given);
    return written_out(std::move(given), job);
}

Options JobOptions::pinned(Options given, const Options& stored) {
    const Options today = written_out(given, parse_stored(given));
    for (const auto& [key, value] : stored) {
        if (const auto usual = today.find(key); usual == today.end() || usual->second != value) {
            given[key] = value;
        }
    }
    drop_weaker(given);
    return given;
}

bool JobOptions::has_key(std::string_view key) {
    return std::ranges::count(table(), key, &OptionSpec::name) != 0;
}

void change_options(Options& options, const Options& changes) {
    const auto page = options.find("page");
    const auto new_page = changes.find("page");
    if (page != options.end() &&
        (changes.contains("landscape") || (new_page != changes.end() && *new_page != *page))) {
        options.try_emplace("own-page", page->second);
    }
    overrule(options, changes);
}

Size widened(Size page) {
    return page.is_portrait() ? page.turned() : page;
}

CornerOffset parse_offset(std::string_view text) {
    const PagePoint point = parse_point(text);
    if (point.x < 0 || point.y < 0) {
        throw Error(quote(text) + " lies off the bed, as it is measured inwards from the corner");
    }
    return {point.x, point.y};
}

std::string parse_label(std::string_view text) {
    if (text.size() > max_label_bytes) {
        throw Error(fmt::format("{} is longer than the label limit of {} bytes", quote(text),
                                max_label_bytes));
    }
    check_utf8(text);
    return std::string(text);
}

}  // namespace plotd
