#include "plotd/daemon/spool/migrate/migrate.hpp"

#include "plotd/daemon/log/log.hpp"
#include "plotd/daemon/machine/stored_state.hpp"
#include "plotd/daemon/spool/journal.hpp"
#include "plotd/daemon/spool/migrate/old_index.hpp"
#include "plotd/daemon/spool/migrate/version_1.hpp"
#include "plotd/daemon/spool/slot_file.hpp"
#include "plotd/daemon/spool/stored_json.hpp"
#include "plotd/protocol/base/units.hpp"
#include "plotd/protocol/geometry/notation.hpp"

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
        {"hatch-inset", "off"},
        {"hatch-tone", "grey"},
        {"weld", "off"},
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

// False if the job's journal is of no use just now.
bool complete_job(JobRecord& record, Store& store) try {
    const std::filesystem::path path = store.journal_path(record.id);
    const bool has_none = record.progress.journal_bytes == 0 && !exists(path);
    Options& options = record.plan.options;
    options = with_old_defaults(has_none ? Options{} : JournalReader(path).read_open().options);
    options["whole"] = record.plan.needs_whole ? "on" : "off";
    complete_version_1_plots(record, store);
    return true;
} catch (const std::exception& error) {
    log::warning("job {}: {}", record.id, error.what());
    return false;
}

// Each job keeps the time at which it ended, by which it is pruned.
void complete_jobs(SQLite::Database& index, Store& store) {
    std::vector<JobRecord> records = store.index().select("record ->> '$.plan.options' = '{}'");
    SQLite::Transaction transaction(index);
    for (JobRecord& record : records) {
        if (complete_job(record, store)) {
            SQLite::Statement update(index, "UPDATE jobs SET record = ? WHERE id = ?");
            update.bind(1, to_stored(record));
            update.bind(2, static_cast<std::int64_t>(record.id));
            update.exec();
        }
    }
    transaction.commit();
}

// Format 2 wrote a machine's URI, with its state in place of the options.
void convert_machine_state(const std::filesystem::path& path) try {
    constexpr std::string_view header = "plotd machine 2\n";
    const std::string text = SlotFile::read(path).value_or("");
    if (!text.starts_with(header)) {
        return;
    }
    const DeviceUri uri = DeviceUri::parse(text.substr(header.size()));
    OptionReader values(uri.options);
    MachineState state;
    state.doubt = values.text("doubt").value_or("");
    const Vector3 origin = values.get("origin", parse_vector).value_or(Vector3{});
    state.memory.origin = {origin.x, origin.y};
    if (const std::optional<Vector3> count = values.get("origin-count", parse_vector)) {
        state.memory.origin_count = {std::llround(count->x), std::llround(count->y)};
    }
    state.memory.pen_z = values.get("pen-z", parse_number);
    state.memory.is_away = values.flag("away").value_or(true);
    for (const auto& [key, value] : uri.options) {
        if (key.starts_with("said.")) {
            state.memory.facts[key.substr(key.find('.') + 1)] = value;
        }
    }
    write_machine_state(path, uri, state);
} catch (const Error& error) {
    throw Error(path.string() + " cannot be migrated: " + error.what());
}

}  // namespace

void migrate_store(Store& store) {
    if (!store.keeps_journals()) {
        return;
    }
    for (const std::string& name : store.machines_with(".state")) {
        convert_machine_state(store.machine_path(name));
    }
    SQLite::Database index(store.index().path(), SQLite::OPEN_READWRITE);
    index.exec(Index::settings);
    if (const int format = index.execAndGet("PRAGMA user_version");
        format != Index::present_format) {
        convert_index(index, format, store);
    }
    complete_jobs(index, store);
}

}  // namespace plotd
