#include "plotd/clients/readers/hpgl/plotter.hpp"

#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/geometry/matrix.hpp"

namespace plotd::hpgl_reader {
namespace {

// `names` are mnemonics with blanks between them.
bool is_any(const Instruction& instruction, std::string_view names) {
    return names.find(instruction.name) != std::string_view::npos;
}

}  // namespace

Plotter::Plotter(Scanner& scanner, std::string name, ReadOptions options)
    : scanner_(scanner),
      name_(std::move(name)),
      options_(std::move(options)),
      ink_(scaling_, options_,
           [this](std::string_view message) { omissions_.add(message, scanner_.line()); }) {}

bool Plotter::run() {
    try {
        while (const std::optional<Instruction> instruction = scanner_.next()) {
            if (is_any(*instruction, "PG AF AH FR")) {
                lift_pen();
                if (!is_sheet_empty()) {
                    return true;
                }
            } else {
                execute(*instruction);
            }
        }
        if (std::exchange(is_in_polygon_, false)) {
            throw Error("it ends inside a polygon, before PM2");
        }
    } catch (const Error& error) {
        throw Error(fmt::format("{}:{}: {} (at byte {})", name_, scanner_.line(), error.what(),
                                scanner_.offset()));
    }
    draw_pending_dot();
    return false;
}

std::unique_ptr<Drawing> Plotter::take_sheet() {
    DrawingFacts facts;
    facts.warnings = list_warnings(std::exchange(omissions_, {}), name_);
    if (const std::size_t stray = scanner_.take_stray_bytes(); stray != 0) {
        facts.warnings.add(fmt::format("{}: what is not HP-GL is left out ({} in all)", name_,
                                       counted(stray, "byte")));
    }
    if (const std::size_t printed = scanner_.take_printed_pcl(); printed != 0) {
        facts.warnings.add_loss(
            fmt::format("{}: the text and pictures of its PCL are left out ({} in all)", name_,
                        counted(printed, "byte")));
    }
    if (ink_.has_lacked_pen() && is_sheet_empty()) {
        facts.warnings.add_loss(
            name_ + ": it puts its pen away with SP0 before it draws. Choose a pen with SP1");
    }
    return ink_.take(std::move(facts));
}

void Plotter::execute(const Instruction& instruction) {
    using Handler = void (Plotter::*)(const Instruction&);
    static constexpr auto actions = std::to_array<std::pair<std::string_view, Handler>>({
        {"PA PR PU PD", &Plotter::plot},
        {"PE", &Plotter::plot_encoded},
        {"AA AR AT RT", &Plotter::arc},
        {"BZ BR", &Plotter::curve},
        {"CI EA ER RA RR EW WG XT YT", &Plotter::shape},
        {"PM EP FP", &Plotter::polygon},
        {"LB BL PB CP", &Plotter::label},
        {"IN DF", &Plotter::initialise},
        {"PS IP IR SC RO IW DT SM CT TL", &Plotter::set_up},
        {"OA OC OD OE OF OH OI OO OP OS OW", &Plotter::query},
    });
    // These change nothing that a pen draws: speeds, forces, comments and the like.
    constexpr std::string_view harmless =
        "BP CO VS VA VN AS FS AP EC NP NR MT QL ST TR MC PP PT AD CF AC SV IM DC DP "
        "CV GM MG RP WD KY";

    is_version_2_ |= is_any(instruction, "BP PE PW NP PC WU TR LA") ||
                     (instruction.name == "PS" && instruction.numbers.size() > 1);
    if (instruction.name == "SP") {
        draw_pending_dot();
    }
    for (const auto& [names, action] : actions) {
        if (is_any(instruction, names)) {
            return (this->*action)(instruction);
        }
    }
    if (is_any(instruction, "DI DR")) {
        margin_ = at_;
    }
    // Of the instructions that are not read, only these two give ink. A plotter ignores nonsense.
    if (is_any(instruction, "UC DL") && instruction.numbers.size() > 1) {
        omissions_.add_loss(
            fmt::format("characters that {} defines are left out", instruction.name),
            scanner_.line());
    } else if (!ink_.set(instruction) && !lettering_.set(instruction) &&
               !is_any(instruction, harmless)) {
        omissions_.add(fmt::format("the instruction {} is left out", instruction.name),
                       scanner_.line());
    }
}

void Plotter::initialise(const Instruction& instruction) {
    if (instruction.name == "IN") {
        lift_pen();
        scaling_.initialise();
        at_ = margin_ = {};
        is_fresh_ = true;
    }
    scaling_.set_scale({});
    ink_.set_defaults();
    lettering_ = {};
    scanner_.set_label_terminator('\x03');
    is_relative_ = chords_are_deviations_ = is_in_polygon_ = false;
    window_.reset();
    symbol_.clear();
    printed_terminator_.clear();
    tick_lengths_ = {0.5, 0.5};
}

void Plotter::set_up(const Instruction& instruction) {
    const std::string& name = instruction.name;
    if (name == "PS") {
        scaling_.set_plot_size(instruction);
    } else if (name == "IP" || name == "IR") {
        scaling_.set_corners(instruction, name == "IR");
    } else if (name == "SC") {
        scaling_.set_scale(instruction);
    } else if (name == "RO") {
        scaling_.set_rotation(instruction);
        ink_.set_window(window_);
    } else if (name == "IW") {
        const auto corner = [&](std::size_t i) {
            return is_version_2_ ? target(instruction, i, false)
                                 : Place{instruction.number(i), instruction.number(i + 1)};
        };
        window_ = instruction.numbers.size() >= 4 ? std::optional(std::array{corner(0), corner(2)})
                                                  : scaling_.plot_area();
        ink_.set_window(window_);
    } else if (name == "DT") {
        scanner_.set_label_terminator(instruction.text.empty() ? '\x03' : instruction.text.front());
        printed_terminator_ =
            instruction.number(0, is_version_2_ ? 1 : 0) == 0 ? instruction.text : "";
    } else if (name == "SM") {
        symbol_ = instruction.text > " " ? instruction.text : "";
    } else if (name == "CT") {
        chords_are_deviations_ = instruction.number(0) == 1;
    } else {
        tick_lengths_ = instruction.numbers.empty()
                            ? Place{0.5, 0.5}
                            : Place{instruction.number(0), instruction.number(1)};
    }
}

Place Plotter::target(const Instruction& instruction, std::size_t index, bool is_relative) const {
    const Place given{instruction.number(index), instruction.number(index + 1)};
    return is_relative ? at_ + scaling_.offset(given) : scaling_.point(given);
}

Chords Plotter::chords(const Instruction& instruction, std::size_t index) const {
    return {index < instruction.numbers.size() ? std::optional(instruction.number(index))
                                               : std::nullopt,
            chords_are_deviations_};
}

void Plotter::go_to(Place place) {
    if (!(std::abs(place.x) + std::abs(place.y) < 1e30)) {
        throw Error("the pen goes further than any plotter's");
    }
    if (is_in_polygon_) {
        // A ring that starts with the pen up starts where that move ends.
        if (!is_down_ && rings_.back().size() == 1) {
            rings_.back().clear();
        }
        rings_.back().push_back({place, is_down_});
        count_polygon_points(1);
    } else if (is_down_) {
        ink_.line(at_, place);
    }
    has_pending_dot_ = false;
    at_ = margin_ = place;
}

void Plotter::count_polygon_points(std::size_t more) {
    options_.budget.keep(2 * sizeof(Vertex) * std::uint64_t{more});
    options_.budget.check_gathered(polygon_points_ += more, "the polygon");
}

void Plotter::draw_pending_dot() {
    if (std::exchange(has_pending_dot_, false)) {
        ink_.solid_line(at_, at_);
    }
}

void Plotter::lift_pen() {
    draw_pending_dot();
    is_down_ = false;
    ink_.lift();
}

void Plotter::plot(const Instruction& instruction) {
    if (instruction.name == "PU") {
        lift_pen();
    } else if (instruction.name == "PD") {
        has_pending_dot_ |= !std::exchange(is_down_, true) && !is_in_polygon_;
    } else {
        is_relative_ = instruction.name == "PR";
    }
    for (std::size_t i = 0; i + 1 < instruction.numbers.size(); i += 2) {
        go_to(target(instruction, i, is_relative_));
        if (!symbol_.empty()) {
            lettering_.mark(symbol_.front(), at_, scaling_, ink_);
        }
    }
}

void Plotter::arc(const Instruction& instruction) {
    const bool is_relative = is_any(instruction, "AR RT");
    const bool has_centre = is_any(instruction, "AA AR");
    if (instruction.numbers.size() < (has_centre ? 3 : 4)) {
        return omissions_.add("instructions with too few numbers are left out", scanner_.line());
    }
    const Place from = scaling_.user_point(at_);
    const auto point = [&](std::size_t index) {
        return scaling_.user_point(target(instruction, index, is_relative));
    };
    for (const Place place :
         has_centre ? arc_about(point(0), from, instruction.number(2), chords(instruction, 3))
                    : arc_through(from, point(0), point(2), chords(instruction, 4))) {
        go_to(scaling_.point(place));
    }
}

void Plotter::curve(const Instruction& instruction) {
    for (std::size_t i = 0; i + 5 < instruction.numbers.size(); i += 6) {
        const auto point = [&](std::size_t index) {
            return target(instruction, i + index, instruction.name == "BR");
        };
        for (const Place place : bezier(at_, point(0), point(2), point(4))) {
            go_to(place);
        }
    }
}

// These leave the pen where and as it was.
void Plotter::shape(const Instruction& instruction) {
    Ring ring;
    const auto add_arc = [&](double start, double sweep, std::size_t chord_index) {
        const Place from =
            Place{direction_at(start).cos, direction_at(start).sin} * instruction.number(0);
        ring.push_back({at_ + scaling_.offset(from)});
        for (const Place place : arc_about({}, from, sweep, chords(instruction, chord_index))) {
            ring.push_back({at_ + scaling_.offset(place)});
        }
    };
    if (is_any(instruction, "XT YT")) {
        const Place span = scaling_.p2() - scaling_.p1();
        const Place unit =
            instruction.name == "XT" ? Place{0, span.y / 100} : Place{span.x / 100, 0};
        return ink_.solid_line(at_ + unit * tick_lengths_.x, at_ - unit * tick_lengths_.y);
    }
    if (instruction.numbers.size() < (instruction.name == "CI" ? 1 : 2)) {
        return omissions_.add("instructions with too few numbers are left out", scanner_.line());
    }
    if (instruction.name == "CI") {
        add_arc(0, 360, 1);
    } else if (is_any(instruction, "EW WG")) {
        const bool is_whole = std::abs(instruction.number(2)) >= 360;
        if (!is_whole) {
            ring.push_back({at_});
        }
        add_arc(instruction.number(1), is_whole ? 360 : instruction.number(2), 3);
        ring.push_back(ring.front());
    } else {
        const Place corner = target(instruction, 0, is_any(instruction, "ER RR"));
        ring = {{at_}, {{corner.x, at_.y}}, {corner}, {{at_.x, corner.y}}, {at_}};
    }
    has_pending_dot_ = false;
    if (is_in_polygon_) {
        close_ring();
        count_polygon_points(ring.size());
        rings_.back() = std::move(ring);
        rings_.emplace_back();
        return;
    }
    rings_ = {std::move(ring)};
    if (is_any(instruction, "RA RR WG")) {
        ink_.fill(rings_, FillRule::evenodd);
    } else {
        ink_.edge(rings_);
    }
}

void Plotter::close_ring() {
    Ring& ring = rings_.back();
    if (ring.size() < 2) {
        return ring.clear();
    }
    if (ring.back().at != ring.front().at) {
        ring.push_back({ring.front().at, is_down_});
    }
    rings_.emplace_back();
}

void Plotter::polygon(const Instruction& instruction) {
    if (instruction.name == "EP") {
        ink_.edge(rings_);
    } else if (instruction.name == "FP") {
        ink_.fill(rings_, instruction.number(0) == 1 ? FillRule::nonzero : FillRule::evenodd);
    } else if (instruction.number(0) == 0) {
        rings_ = {{{at_, false}}};
        is_in_polygon_ = true;
        polygon_points_ = 0;
        has_pending_dot_ = false;
    } else if (is_in_polygon_) {
        close_ring();
        is_in_polygon_ = instruction.number(0) == 1;
    }
}

void Plotter::label(const Instruction& instruction) {
    has_pending_dot_ = false;
    if (instruction.name == "CP") {
        at_ = lettering_.step(instruction, at_, margin_, scaling_);
        return;
    }
    if (instruction.name != "PB") {
        buffered_label_ = instruction.text + printed_terminator_;
    }
    if (instruction.name != "BL") {
        options_.budget.spend(200 * std::uint64_t{buffered_label_.size()});
        if (!lettering_.is_ascii(buffered_label_)) {
            omissions_.add_loss("characters of another character set are drawn as ASCII",
                                scanner_.line());
        }
        at_ = lettering_.write(buffered_label_, at_, margin_, scaling_, ink_);
    }
    for (std::size_t count = lettering_.take_missing(); count > 0; --count) {
        omissions_.add_loss(missing_glyph, scanner_.line());
    }
}

// As a 7475A answers.
void Plotter::query(const Instruction& instruction) {
    const auto pair = [](Place place) { return fmt::format("{:.0f},{:.0f}", place.x, place.y); };
    const std::array<Place, 2> sheet{Place{}, scaling_.limits()};
    const std::array<Place, 2> window = window_.value_or(sheet);
    const int pen = is_down_ ? 1 : 0;
    const std::map<std::string_view, std::string> answers{
        {"OA", fmt::format("{},{}", pair(at_), pen)},
        {"OC", fmt::format("{},{}", pair(scaling_.user_point(at_)), pen)},
        {"OD", "0,0,0"},
        {"OE", "0"},
        {"OF", "40,40"},
        {"OH", pair(sheet[0]) + "," + pair(sheet[1])},
        {"OI", "7475A"},
        {"OO", "0,1,0,0,1,0,0,0"},
        {"OP", pair(scaling_.p1()) + "," + pair(scaling_.p2())},
        {"OS", std::to_string(16 + (is_fresh_ ? 8 : 0) + pen)},
        {"OW", pair(window[0]) + "," + pair(window[1])},
    };
    is_fresh_ &= instruction.name != "OS";
    answer(answers.at(instruction.name));
}

}  // namespace plotd::hpgl_reader
