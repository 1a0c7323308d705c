#include "plotd/daemon/spool/migrate/migrate.hpp"

#include "plotd/daemon/log/log.hpp"
#include "plotd/daemon/spool/desk_memory.hpp"
#include "plotd/daemon/spool/journal.hpp"
#include "plotd/daemon/spool/migrate/version_1.hpp"
#include "plotd/daemon/spool/random_digits.hpp"
#include "plotd/protocol/base/units.hpp"

namespace plotd {
namespace {

// Formats 1 and 2 stored only the options that were given. These were the defaults of both, and
// they must never follow today's table.
Options with_old_defaults(Options options) {
    const auto number = [&](const char* key, double (*parse)(std::string_view)) {
        return options.contains(key) ? parse(options.at(key)) : 0;
    };
    const auto on_if = [](bool is_on) { return is_on ? "on" : "off"; };
    const bool is_optimised =
        number("bridge", parse_length) > 0 || number("retrace", parse_length) > 0 ||
        (options.contains("seams") && lowercase(options.at("seams")) == "random");
    const Options defaults{
        {"fit", on_if(options.contains("margin"))},
        {"centre", on_if(number("rotate", parse_number) != 0)},
        {"optimize", on_if(is_optimised)},
        {"margin", "0"},
        {"scale", "1"},
        {"rotate", "0"},
        {"mirror", "off"},
        {"keep-order", "on"},
        {"tolerance", "0.02"},
        {"optimize-tolerance", "0.05"},
        {"dedupe", "on"},
        {"join", "on"},
        {"simplify", "on"},
        {"sort", "on"},
        {"bridge", "0"},
        {"retrace", "0"},
        {"seams", "nearest"},
        {"hatch", "off"},
        {"hatch-cross", "off"},
        {"hatch-zigzag", "on"},
        {"occlude", "off"},
        {"hidden-lines", "off"},
        {"bounds", "on"},
        {"clipper", "simd"},
        {"copies", "1"},
        {"hold", "off"},
        {"dry-run", "off"},
        {"frames", "paced"},
        {"journal", "off"},
        {"ask-paper", "off"},
        {"ask-pen", "on"},
    };
    options.insert(defaults.begin(), defaults.end());
    // A margin was only for fitting, which made room for hidden ink too.
    if (!parse_flag(options.at("fit"))) {
        options["margin"] = "0";
    }
    if (parse_flag(options.at("occlude"))) {
        options["count-hidden"] = "on";
    }
    // A job that was fitted or centred was held if its reach had shrunk.
    if (parse_flag(options.at("fit")) || parse_flag(options.at("centre"))) {
        options["overflow"] = "hold";
    }
    options.emplace("overflow", "cut");
    return options;
}

void recall_options(JobRecord& record, const Store& store) try {
    const std::filesystem::path path = store.journal_path(record.id);
    const bool has_none = record.journal_bytes == 0 && !exists(path);
    record.options =
        with_old_defaults(has_none ? Options{} : JournalReader(path).read_open().options);
    record.options["whole"] = record.needs_whole ? "on" : "off";
} catch (const std::exception& error) {
    log::warning("job {}: {}", record.id, error.what());
}

// The old formats said why a job stood in two columns, and otherwise only in words.
Stop stop_of(const JobRecord& record, const Part& part, const std::string& wants,
             std::uint64_t pen) {
    Stop stop{StopKind::fault, part.reason};
    const auto says = [&](std::string_view words) {
        return part.reason.find(words) != std::string::npos;
    };
    if (part.state == JobState::paused) {
        stop.is_planned = pen != 0 || !wants.empty();
        stop.kind = pen != 0 ? StopKind::pen : StopKind::pause;
        stop.kind = wants.empty() ? stop.kind : parse_stop_kind(wants);
        stop.wants_paper = stop.kind == StopKind::paper;
        if (const auto found = std::ranges::find(record.pens, pen, &PenReport::number);
            found != record.pens.end()) {
            stop.pens = {wanted_pen(pen, found->colour, found->label)};
        }
    } else if (says("Start it to draw the rest")) {
        stop = {StopKind::cut, part.reason, {Remedy::fit, Remedy::resume}};
        stop.lost_mm = part.cut_mm;
    } else if (says("its drawing is incomplete")) {
        stop.kind = StopKind::incomplete;
    } else if (says("hold=on") || says("before its turn came")) {
        stop.kind = StopKind::pause;
    } else if (part.has_started) {
        stop.remedies.push_back(Remedy::from_start);
    }
    return stop;
}

void migrate_job(JobRecord& record, Store& store) {
    Index& index = store.index();
    const bool is_format_1 = index.format() == 1;
    if (is_format_1) {
        record.identity = random_digits();
    }
    record.was_cut_short = !record.input_warnings.empty();
    record.input_losses = record.input_warnings;
    for (std::size_t i = 0; i < record.parts.size(); ++i) {
        Part& part = record.parts[i];
        const std::string wants = is_format_1 ? "" : index.former_column(record.id, i, "wants");
        const std::string pen = index.former_column(record.id, i, "wanted_pen");
        if (is_format_1 && part.has_started) {
            part.placement = version_1_placement;
        }
        if (part.state == JobState::paused || part.state == JobState::held) {
            part.stop = stop_of(record, part, wants, pen.empty() ? 0 : parse_whole_number(pen));
            part.stop->number = store.stop_numbers().next();
        }
        part.is_sheet_done = wants == "paper";
        part.agreed_mm = part.cut_mm;
        part.has_agreed_to_losses = true;
        if (part.has_started) {
            DeskMemory desk(store.desk_path(part.device));
            desk.note_ink();
            desk.doubt_pens(part.stop ? part.stop->pens : std::vector<WantedPen>());
        }
    }
}

}  // namespace

void migrate_store(Store& store) {
    Index& index = store.index();
    const bool is_old = index.format() != Index::present_format;
    std::vector<JobRecord> records = is_old ? index.all() : index.without_options();
    for (JobRecord& record : records) {
        if (is_old) {
            migrate_job(record, store);
        }
        recall_options(record, store);
    }
    if (!is_old) {
        std::erase_if(records, [](const JobRecord& record) { return record.options.empty(); });
    }
    if (is_old || !records.empty()) {
        index.migrate(records);
    }
}

}  // namespace plotd
