#include "plotd/clients/plotctl/print.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/pen_report.hpp"
#include "plotd/protocol/text/reply_format.hpp"

namespace plotd::cli {

std::string length_text(double mm) {
    return mm < 1000 ? fmt::format("{:.1f} mm", mm) : fmt::format("{:.3f} m", mm / 1000);
}

void print_pens(const std::vector<PenReport>& pens) {
    std::vector<std::vector<std::string>> rows{
        {"PEN", "COLOUR", "WIDTH", "STROKES", "LENGTH", "BOUNDS", "LABEL"}};
    for (const PenReport& pen : pens) {
        rows.push_back({std::to_string(pen.number), pen.colour, fmt::format("{:g}", pen.width),
                        std::to_string(pen.strokes), length_text(pen.drawn_mm), pen.bounds,
                        pen.label == pen.colour ? "" : pen.label});
    }
    print_table(rows);
}

void print_json(const Reply& reply) {
    fmt::print("{}", text::to_json(reply));
}

void print_warnings(const std::vector<std::string>& warnings) {
    for (const std::string& warning : warnings) {
        fmt::print(stderr, "plotctl: warning: {}\n", printable(warning));
    }
}

void print_table(const std::vector<std::vector<std::string>>& rows) {
    std::vector<std::size_t> widths;
    for (const auto& row : rows) {
        widths.resize(std::max(widths.size(), row.size()));
        for (std::size_t i = 0; i < row.size(); ++i) {
            widths[i] = std::max(widths[i], printable(row[i]).size());
        }
    }
    for (const auto& row : rows) {
        std::string line;
        for (std::size_t i = 0; i < row.size(); ++i) {
            line += fmt::format("{:{}}  ", printable(row[i]), std::max<std::size_t>(widths[i], 1));
        }
        fmt::print("{}\n", line.erase(line.find_last_not_of(' ') + 1));
    }
}

void print_savings(const JobReport& report) {
    if (!report.solid.empty()) {
        fmt::print(stderr, "plotctl: {}\n", printable(report.solid));
    }
    const Unoptimised& before = report.unoptimised;
    if (before.strokes != 0) {
        print_table({{"", "travel", "lifts", "time"},
                     {"before", length_text(before.travel_mm), std::to_string(before.strokes),
                      duration(before.estimate_s)},
                     {"after", length_text(report.travel_mm), std::to_string(report.strokes),
                      duration(report.estimate_s)}});
    }
    if (const ShortcutSavings& saved = report.shortcuts; saved.lifts != 0) {
        fmt::print("Keeping the pen down saved {} and {}, for {} more ink.\n",
                   counted(saved.lifts, "lift"), duration(std::max(0.0, saved.seconds)),
                   length_text(saved.extra_ink_mm));
    }
}

std::string summary(const JobReport& report) {
    const double within_reach = std::max(0.0, report.drawn_mm - report.cut_mm + report.off_page_mm);
    std::string text = fmt::format("{}, {} drawn, {} of travel", counted(report.strokes, "stroke"),
                                   length_text(within_reach), length_text(report.travel_mm));
    if (report.cut_mm > 0) {
        text += fmt::format(", {} lost", length_text(report.cut_mm));
    }
    if (report.fills != 0) {
        text += ", " + counted(report.fills, "fill");
    }
    if (report.clipped != 0) {
        text += fmt::format(", {} clipped", counted(report.clipped, "segment"));
    }
    if (report.pen_changes != 0) {
        text += ", " + counted(report.pen_changes, "pen change");
    }
    if (report.is_turned) {
        text += ", page turned";
    }
    if (report.copies > 1) {
        text += fmt::format(", {} copies", report.copies);
    }
    if (report.estimate_s > 0) {
        text += ", about " + duration(report.estimate_s);
    }
    return text;
}

std::string duration(double seconds) {
    const auto whole = static_cast<std::uint64_t>(std::ceil(std::min(seconds, 1e15)));
    if (whole < 60) {
        return fmt::format("{} s", whole);
    }
    return whole < 3600 ? fmt::format("{} min {} s", whole / 60, whole % 60)
                        : fmt::format("{} h {} min", whole / 3600, whole / 60 % 60);
}

void print_remedies(std::FILE* file, const JobReport& report) {
    if (report.stops.empty()) {
        return;
    }
    const std::vector<RemedyReport>& remedies = report.stops.front().remedies;
    std::size_t width = 0;
    for (const RemedyReport& remedy : remedies) {
        width = std::max(width, remedy.command.size());
    }
    for (const RemedyReport& remedy : remedies) {
        fmt::print(file, "  {:{}}  # {}\n", printable(remedy.command), width,
                   printable(remedy.label));
    }
}

std::string headline(const JobReport& report) {
    if (report.has_started && report.reason.empty() &&
        (report.state == JobState::paused || report.state == JobState::cancelled)) {
        return fmt::format("job {} {}: {:.0f}% is drawn", report.job, to_string(report.state),
                           std::floor(100 * report.progress));
    }
    return fmt::format("job {} {}: {}", report.job, to_string(report.state),
                       report.reason.empty() ? summary(report) : printable(report.reason));
}

}  // namespace plotd::cli
