// Reads G-code as what a pen in the tool's place would draw.

#include "plotd/clients/readers/gcode/pen_rule.hpp"
#include "plotd/clients/readers/kit/encoding.hpp"
#include "plotd/clients/readers/kit/sketch.hpp"
#include "plotd/clients/readers/readers.hpp"

namespace plotd {
namespace {

using gcode_reader::PenRule;
using gcode_reader::ToolMove;

void draw_bend(Sketch& sketch, PagePoint from, const ToolMove& move) {
    const PagePoint centre{move.centre.x, -move.centre.y};
    const double radius = distance(from, move.centre);
    const double start = -gcode_reader::degrees_from(move.centre, from);
    sketch.arc({{centre.x, centre.y}, radius, radius, 0, start, -move.sweep, true});
    const auto include = [&](double angle) {
        const PagePoint p{centre.x + radius * direction_at(angle).cos,
                          centre.y + radius * direction_at(angle).sin};
        sketch.include({p.x, p.y, p.x, p.y});
    };
    include(start - move.sweep);
    for (int quarter = -6; quarter <= 6; ++quarter) {
        if ((90 * quarter - start) * (90 * quarter - (start - move.sweep)) <= 0) {
            include(90 * quarter);
        }
    }
}

// A pen that is lowered and lifted before the first move is only being tested, and leaves no dot.
void draw_program(const gcode_reader::Program& program, const PenRule& rule, Sketch& sketch) {
    const bool draws_rapids = rule.draws_rapids(program);
    PagePoint at;
    std::uint32_t pen = 1;
    bool is_in_stroke = false;
    bool was_down = false;
    bool has_pending_dot = false;
    const auto start_stroke = [&](const ToolMove& move) {
        if (std::exchange(pen, move.pen) != move.pen) {
            sketch.pen(pen);
        }
        if (!std::exchange(is_in_stroke, true)) {
            sketch.move(at.x, -at.y);
        }
    };
    const auto draw_dot = [&](const ToolMove& move) {
        start_stroke(move);
        sketch.draw(at.x, -at.y);
    };
    for (const ToolMove& move : program.moves) {
        const bool is_down = rule.is_down(move);
        if (has_pending_dot && !is_down) {
            draw_dot(move);
        }
        has_pending_dot = is_down && !move.goes && rule.makes_dots() && move.is_placed &&
                          (has_pending_dot || !was_down);
        was_down = is_down;
        if (move.goes && is_down && (draws_rapids || !move.is_rapid())) {
            start_stroke(move);
            if (move.sweep != 0) {
                draw_bend(sketch, at, move);
            }
            sketch.draw(move.to.x, -move.to.y);
        } else if (move.goes || !is_down) {
            is_in_stroke = false;
        }
        at = move.to;
    }
    if (has_pending_dot) {
        draw_dot(program.moves.back());
    }
}

// True if the program never travels by G0 between strokes, but has other commands between its
// moves, which may lift the pen.
bool may_have_unknown_lift(const gcode_reader::Program& program) {
    std::size_t runs = 0;
    bool is_feeding = false;
    for (const ToolMove& move : program.moves) {
        if (move.goes && !std::exchange(is_feeding, !move.is_rapid()) && is_feeding) {
            ++runs;
        }
    }
    return runs == 1 && program.breaks >= 2;
}

}  // namespace

std::unique_ptr<Drawing> read_gcode(std::string bytes, const std::string& name,
                                    const ReadOptions& options) {
    TableReader values = options.values();
    values.parse("pen-down", PenRule::parse);  // so that a bad rule is blamed on its option
    const std::optional<double> z_down = values.find<double>("z-down");
    const std::string given =
        z_down ? fmt::format("z<={}", *z_down) : values.find<std::string>("pen-down").value_or("");
    Omissions omissions;
    const gcode_reader::Program program = gcode_reader::read_program(
        decode_text(std::move(bytes), name), name, omissions, options.budget);
    const gcode_reader::Verdict verdict = given.empty()
                                              ? weigh_pen_rules(program, options.budget)
                                              : gcode_reader::Verdict{PenRule::parse(given)};
    if (rotates_workpiece(program, verdict.rule)) {
        throw Error(name +
                    ": it works on a rotary axis, which a flat sheet cannot show. If that axis "
                    "lifts the pen, give its place for down, as in --pen-down axis=30");
    }
    if (program.open_line != 0) {
        // Many scripts leave out the last line end, but a whole program ends with its pen up.
        const ToolMove& last = program.moves.back();
        const bool draws =
            verdict.rule.is_down(last) && (!last.is_rapid() || verdict.rule.draws_rapids(program));
        omissions.add("the last move has no line end, so the file may be cut short",
                      program.open_line, Concern::all, draws);
    }
    DrawingFacts facts;
    facts.warnings = list_warnings(omissions, name);
    if (verdict.rival) {
        facts.warnings.add_loss(
            fmt::format("{}: it is a close call how the pen is lowered. Look at the preview, and "
                        "give --pen-down '{}' or '{}'",
                        name, verdict.rule.to_text(), verdict.rival->to_text()));
    } else if (given.empty() && verdict.rule.signal == gcode_reader::Signal::feed &&
               may_have_unknown_lift(program)) {
        facts.warnings.add_loss(
            name +
            ": nothing in it is known to lift a pen, so every move is drawn. If that "
            "is right, give --pen-down g1");
    }
    Sketch sketch(options.budget);
    draw_program(program, verdict.rule, sketch);
    facts.job.options["keep-origin"] = "on";
    facts.notes = {fmt::format("{}: read with --pen-down '{}'", name,
                               given.empty() ? verdict.rule.to_text() : given)};
    return sketch.take(std::move(facts));
}

}  // namespace plotd
