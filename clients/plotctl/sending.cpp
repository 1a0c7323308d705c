#include "plotd/clients/plotctl/sending.hpp"

#include <fmt/format.h>

#include "plotd/clients/plotctl/print.hpp"
#include "plotd/clients/readers/formats.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/job_options.hpp"

namespace plotd::cli {
namespace {

// Describes the file's page, and leaves it to the daemon what the job's page is to be.
void describe_own_page(Options& options, const Drawing& drawing, const Arguments& arguments) {
    if (drawing.facts.ends_at_page) {
        options["own-edge"] = "cut";
    }
    // A .plot file that lays itself out has chosen its page for the result.
    if (options.contains("own-page") ||
        (options.contains("page") && (options.contains("scale") || options.contains("rotate")))) {
        return;
    }
    if (const auto page = options.extract("page")) {
        options["own-page"] = page.mapped();
    } else if (!arguments.input.empty() || arguments.job_options.contains("page")) {
        options["own-page"] = "none";
    }
}

// Pens that an option names, but that draw nothing.
std::vector<std::string> unused_pens(const JobOptions& options, const JobReport& report) {
    std::set<std::uint32_t> named(options.only_pens.begin(), options.only_pens.end());
    for (const PenValues* values :
         {&options.pen_speeds, &options.pen_heights, &options.pen_passes, &options.pen_widths}) {
        for (const auto& [pen, value] : *values) {
            if (pen != 0 && options.only_pens.empty()) {
                named.insert(pen);
            }
        }
    }
    std::vector<std::string> warnings;
    for (const std::uint32_t pen : named) {
        if (report.fills == 0 && std::ranges::count(report.pens, pen, &PenReport::number) == 0) {
            warnings.push_back(
                fmt::format("nothing is drawn with pen {}; `plotctl info` lists the pens", pen));
        }
    }
    return warnings;
}

// A drawing that breaks off, as one that passes the budget does, leaves no job to be resumed.
void draw_or_cancel(Drawing& drawing, Client& client, std::uint64_t job) {
    try {
        drawing.draw(client);
    } catch (const DaemonError&) {
        throw;  // the daemon has failed the job itself
    } catch (const std::exception&) {
        try {
            client.cancel(job);
        } catch (const Error&) {
            // The drawing's own fault says more.
        }
        throw;
    }
}

}  // namespace

Open job_for(const Drawing& drawing, const Arguments& arguments) {
    Open job = drawing.job();
    if (!arguments.devices.empty()) {
        job.devices = arguments.devices;
    }
    describe_own_page(job.options, drawing, arguments);
    Options chosen = arguments.job_options;
    for (const auto& [key, value] : arguments.reading.given) {
        if (JobOptions::has_key(key)) {
            chosen[key] = value;
        }
    }
    change_options(job.options, chosen);
    if (!drawing.facts.is_live) {
        if (parse_flag(job.options.try_emplace("whole", "on").first->second)) {
            job.options.try_emplace("keep-order", "off");
        }
    }
    if (const std::optional<std::int64_t> balance = arguments.reading.budget.balance()) {
        job.options["work-balance"] = std::to_string(*balance);
    }
    if (arguments.input != "-" && !arguments.input.empty()) {
        const std::string file = std::filesystem::path(arguments.input).filename();
        job.options.try_emplace("name", printable(file));
    }
    return job;
}

JobReport send(Drawing& drawing, Open job, Client& client, const Arguments& arguments) {
    print_warnings(unused_options(arguments.input, arguments.reading));
    for (const std::string& note : drawing.notes()) {
        fmt::print(stderr, "plotctl: {}\n", printable(note));
    }
    const JobOptions options = JobOptions::parse(job.options);
    if (!options.whole) {
        job.options.try_emplace("hang-up", "cancel");  // as by Ctrl-C
    }
    try {
        const std::uint64_t id = client.open(job);
        draw_or_cancel(drawing, client, id);
        const WarningList& said = drawing.facts.warnings;
        auto report =
            client.ask<JobReport>(End{.remarks = said.on_lines, .on_looks = said.on_looks});
        if (report.strokes + report.fills == 0) {
            if (report.stop == 0) {
                report.warnings.emplace_back(report.clipped == 0
                                                 ? "the drawing is empty"
                                                 : "all of the drawing is out of view");
            }
        } else if (options.is_landscape && report.clipped != 0 && report.off_page_mm == 0 &&
                   !options.fit && options.own_edge == OwnEdge::open) {
            report.warnings.emplace_back(
                "some of the drawing is off the turned page; try --fit or --rotate 90");
        }
        std::ranges::copy(unused_pens(options, report), std::back_inserter(report.warnings));
        return report;
    } catch (const DaemonError& error) {
        if (error.fault().line == 0) {
            throw;
        }
        throw Error(fmt::format("{}:{}: {}", arguments.input == "-" ? "stdin" : arguments.input,
                                error.fault().line, error.what()));
    }
}

}  // namespace plotd::cli
