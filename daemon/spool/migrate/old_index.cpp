#include "plotd/daemon/spool/migrate/old_index.hpp"

#include "plotd/daemon/spool/desk_memory.hpp"
#include "plotd/daemon/spool/migrate/version_1.hpp"
#include "plotd/daemon/spool/random_digits.hpp"
#include "plotd/daemon/spool/stored_json.hpp"
#include "plotd/protocol/base/units.hpp"
#include "plotd/protocol/device_uri.hpp"

namespace plotd {
namespace {

// A column that the format lacks counts as empty, or as 0.
class Row {
public:
    explicit Row(SQLite::Statement& row) : row_(row) {
        for (int i = 0; i < row.getColumnCount(); ++i) {
            columns_[row.getColumnName(i)] = i;
        }
    }

    std::string text(const std::string& name) const {
        return columns_.contains(name) ? row_.getColumn(columns_.at(name)).getString() : "";
    }

    double number(const std::string& name) const {
        return columns_.contains(name) ? row_.getColumn(columns_.at(name)).getDouble() : 0;
    }

    std::vector<std::string> list(const std::string& name) const {
        const std::string all = text(name);
        const std::vector<std::string_view> items = split(all, '\0');
        return {items.begin(), all.empty() ? items.begin() : items.end()};
    }

    Rect rect(const std::string& name) const {
        return {number(name + "_left"), number(name + "_top"), number(name + "_right"),
                number(name + "_bottom")};
    }

    // Sets each plain member that is stored under the name of its old column.
    template <class Record>
    void read_into(Record& record) const {
        Record::fields(record, [&]<class T>(const char* name, T& value) {
            if (!columns_.contains(name)) {
                return;
            }
            if constexpr (std::is_arithmetic_v<T>) {
                value = static_cast<T>(number(name));
            } else if constexpr (std::is_same_v<T, std::string> || std::is_enum_v<T>) {
                read_json(text(name), value);
            }
        });
    }

private:
    SQLite::Statement& row_;
    std::map<std::string, int> columns_;
};

// It was written as a URI, with twelve numbers as its target.
FrozenPlacement placement_in(const std::string& text) {
    const DeviceUri stored = DeviceUri::parse(text);
    std::vector<double> n;
    std::ranges::transform(split(stored.target, ','), std::back_inserter(n), parse_number);
    n.resize(12);
    FrozenPlacement frozen{{.to_axes = Matrix::affine(n[0], n[3], n[1], n[4], n[2], n[5]),
                            .reach = {n[6], n[7], n[8], n[9]}},
                           {n[10], n[11]}};
    for (const auto& [key, value] : stored.options) {
        Options& names =
            key.starts_with("anchor.") ? frozen.placement.anchors : frozen.placement.settings;
        names[key.substr(key.find('.') + 1)] = value;
    }
    return frozen;
}

// Why a job stood was said in two columns, and otherwise only in words.
Stop old_stop_of(const JobRecord& record, const Part& part, const Row& row) {
    Stop stop{StopKind::fault, part.reason};
    const auto says = [&](std::string_view words) {
        return part.reason.find(words) != std::string::npos;
    };
    if (part.state == JobState::paused) {
        const auto pen = static_cast<std::uint64_t>(row.number("wanted_pen"));
        stop.is_planned = pen != 0 || !row.text("wants").empty();
        stop.kind = pen != 0 ? StopKind::pen : StopKind::pause;
        if (!row.text("wants").empty()) {
            read_json(row.text("wants"), stop.kind);
        }
        stop.wants_paper = stop.kind == StopKind::paper;
        const std::vector<PenReport>& pens = record.figures.pens;
        if (const auto found = std::ranges::find(pens, pen, &PenReport::number);
            found != pens.end()) {
            stop.pens = {wanted_pen(pen, found->colour, found->label)};
        }
    } else if (says("Start it to draw the rest")) {
        stop = {StopKind::cut, part.reason, {Remedy::fit, Remedy::resume}};
        stop.lost_mm = part.figures.cut.mm;
    } else if (says("its drawing is incomplete")) {
        stop.kind = StopKind::incomplete;
    } else if (says("hold=on") || says("before its turn came")) {
        stop.kind = StopKind::pause;
    } else if (part.has_started) {
        stop.remedies.push_back(Remedy::from_start);
    }
    return stop;
}

Part part_in(const Row& row, const JobRecord& record, Store& store) {
    Part part{.files = row.list("files"), .has_agreed_to_losses = true};
    row.read_into(part);
    row.read_into(part.figures);
    part.agreed_mm = part.figures.cut.mm = row.number("cut_mm");
    part.is_sheet_done = row.text("wants") == "paper";
    add_remarks(part.figures.remarks, row.list("drawing_warnings"));
    add_remarks(part.run_remarks, row.list("run_warnings"));
    if (is_finished(part.state)) {  // otherwise its next run tells of the cut afresh
        add_remarks(part.figures.remarks, row.list("warnings"));
    }
    for (const std::string& entry : row.list("overrides")) {  // PEN:speed or PEN:height
        (entry.ends_with("speed") ? part.overrides.speeds : part.overrides.heights)
            .push_back(parse_whole_number(entry.substr(0, entry.find(':'))));
    }
    if (row.text("placement").starts_with("placement:")) {
        part.placement = placement_in(row.text("placement"));
    }
    if (part.state == JobState::paused || part.state == JobState::held) {
        part.stop = old_stop_of(record, part, row);
        part.stop->number = store.stop_numbers().next();
    }
    if (part.has_started) {
        DeskMemory desk(store.desk_path(part.device));
        desk.note_ink();
        desk.doubt_pens(part.stop ? part.stop->pens : std::vector<WantedPen>());
    }
    return part;
}

JobRecord job_in(const Row& row) {
    JobRecord record{static_cast<std::uint64_t>(row.number("id")), {.identity = random_digits()}};
    JobPlan& plan = record.plan;
    row.read_into(plan);
    row.read_into(plan.pace);
    plan.page = {row.number("page_width"), row.number("page_height")};
    plan.area = row.rect("area");
    plan.needs = {row.number("is_for_one_pen") != 0, row.number("is_for_blade") != 0,
                  row.number("overcut")};
    add_remarks(plan.remarks, row.list("plan_warnings"));

    Figures& figures = record.figures;
    row.read_into(figures);
    figures.bounds = row.rect("bounds");
    figures.all_bounds = row.rect("all");
    std::ranges::transform(row.list("pens"), std::back_inserter(figures.pens),
                           PenReport::from_text);
    add_remarks(figures.remarks, row.list("warnings"));

    JobProgress& progress = record.progress;
    row.read_into(progress);
    add_remarks(progress.remarks, row.list("input_warnings"), true);
    progress.was_cut_short = !progress.remarks.empty();
    if (progress.last_mark == 0) {
        progress.last_mark = figures.drawn_mm;
    }
    return record;
}

void copy_jobs(SQLite::Database& index, int format, Store& store) {
    SQLite::Statement job(index, "SELECT * FROM old_jobs");
    while (job.executeStep()) {
        JobRecord record = job_in(Row(job));
        SQLite::Statement part(index, "SELECT * FROM parts WHERE job = ? ORDER BY position");
        part.bind(1, static_cast<std::int64_t>(record.id));
        while (part.executeStep()) {
            record.parts.push_back(part_in(Row(part), record, store));
        }
        if (format == 1) {
            recall_version_1_plots(record, store);
        }
        SQLite::Statement copy(index,
                               "INSERT INTO jobs SELECT id, is_over, changed, journal_bytes, ? "
                               "FROM old_jobs WHERE id = ?");
        copy.bind(1, to_stored(record));
        copy.bind(2, static_cast<std::int64_t>(record.id));
        copy.exec();
    }
}

}  // namespace

// The count of jobs is carried over, so that no number comes twice.
void convert_index(SQLite::Database& index, int format, Store& store) {
    SQLite::Transaction transaction(index);
    index.exec("ALTER TABLE jobs RENAME TO old_jobs");
    index.exec(Index::schema);
    index.exec("UPDATE sqlite_sequence SET name = 'jobs' WHERE name = 'old_jobs'");
    copy_jobs(index, format, store);
    index.exec("DROP TABLE old_jobs; DROP TABLE parts");
    transaction.commit();
}

}  // namespace plotd
