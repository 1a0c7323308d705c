#include "plotd/protocol/job_options.hpp"

#include <fmt/core.h>

#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/geometry/notation.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd {
namespace {

std::optional<Optimising> read_optimising(OptionReader& options) {
    const Optimising steps{
        options.flag("dedupe").value_or(true), options.flag("join").value_or(true),
        options.flag("simplify").value_or(true), options.flag("sort").value_or(true),
        options.length("optimize-tolerance", 0.0001, 10).value_or(Optimising{}.tolerance)};
    const std::optional<bool> optimises = options.flag("optimize");
    for (const char* step : {"dedupe", "join", "simplify", "sort"}) {
        if (!optimises && options.flag(step).value_or(false)) {
            throw OptionError(step, "is a step of optimize=on");
        }
    }
    return optimises.value_or(false) ? std::optional(steps) : std::nullopt;
}

std::set<std::uint32_t> parse_pen_numbers(std::string_view text) {
    std::set<std::uint32_t> pens;
    for (const std::string_view word : split(text, ',')) {
        const std::uint64_t number = parse_whole_number(trim(word));
        if (number < 1 || number > max_pen_number) {
            throw Error(
                fmt::format("pens are numbered from 1 to {}, not {}", max_pen_number, number));
        }
        pens.insert(static_cast<std::uint32_t>(number));
    }
    return pens;
}

JobOptions read(OptionReader& options) {
    JobOptions job;
    job.name = options.get("name", parse_label).value_or("");
    job.page = options.get("page", parse_size);
    job.crop = options.get("crop", parse_rect);
    job.tolerance = options.length("tolerance", 0.0001, 100).value_or(job.tolerance);
    job.clipper = options.get("clipper", lowercase).value_or(job.clipper);
    job.speed = options.get("speed", parse_speed);
    job.hatching = read_hatching(options, "hatch-");
    job.hatches = options.flag("hatch").value_or(false);
    job.occludes = options.flag("occlude").value_or(false);
    job.hides_lines = options.flag("hidden-lines").value_or(false);
    job.tests_bounds = options.flag("bounds").value_or(true);
    job.optimising = read_optimising(options);
    job.only_pens = options.get("pens", parse_pen_numbers).value_or(job.only_pens);
    job.scale = options.number("scale", 1e-6, 1e6).value_or(1);
    job.rotation = options.number("rotate", -360, 360).value_or(0);
    job.centres = options.flag("centre").value_or(job.rotation != 0);
    const std::optional<double> margin = options.length("margin", 0, max_page_mm);
    job.margin = margin.value_or(0);
    job.fit = options.flag("fit").value_or(margin.has_value());
    job.holds_if_cut = options.choice<bool>("overflow", {{"cut", false}, {"hold", true}});
    job.whole = options.flag("whole").value_or(false) || job.holds_if_cut || job.gathers();
    job.hold = options.flag("hold").value_or(false);
    job.dry_run = options.flag("dry-run").value_or(false);
    job.drops_frames = options.choice<bool>("frames", {{"paced", false}, {"drop", true}});
    job.journal = options.flag("journal").value_or(false);
    return job;
}

}  // namespace

JobOptions JobOptions::parse(const Options& options) {
    OptionReader reader(options);
    JobOptions job = read(reader);
    reader.refuse_unknown();
    return job;
}

bool JobOptions::has_key(std::string_view key) {
    OptionReader reader({});
    read(reader);
    return reader.was_asked_for(key);
}

Hatching read_hatching(OptionReader& options, const std::string& prefix) {
    return {options.get(prefix + "angle", parse_number),
            options.get(prefix + "spacing",
                        [](std::string_view text) { return checked_spacing(parse_length(text)); }),
            options.flag(prefix + "cross"), options.flag(prefix + "zigzag")};
}

double checked_spacing(double spacing) {
    if (spacing < min_hatch_spacing) {
        throw Error(fmt::format("a spacing of {} mm is below the limit of {} mm", spacing,
                                min_hatch_spacing));
    }
    return spacing;
}

std::string parse_label(std::string_view text) {
    if (text.size() > max_label_bytes) {
        throw Error(fmt::format("{} is longer than the label limit of {} bytes", quote(text),
                                max_label_bytes));
    }
    if (!is_utf8(text)) {
        throw Error(quote(text) + " is not UTF-8");
    }
    return std::string(text);
}

}  // namespace plotd
