#include "plotd/clients/plotctl/sending.hpp"

#include <fmt/format.h>

#include "plotd/clients/plotctl/print.hpp"
#include "plotd/clients/plotctl/target_devices.hpp"
#include "plotd/clients/readers/formats.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/geometry/notation.hpp"
#include "plotd/protocol/job_options.hpp"

namespace plotd::cli {
namespace {

// That of the job's first device.
Size default_page(const Open& job, Client& client) {
    return TargetDevices(client.devices().devices, job.devices)
        .default_page(JobOptions::parse(job.options).viewport);
}

// A page that the user has not named follows the drawing as it is scaled and turned.
void adapt_page(Open& job, const Drawing& drawing, const Arguments& arguments) {
    const JobOptions options = JobOptions::parse(job.options);
    const std::optional<Size> own = JobOptions::parse(drawing.job().options).page;
    Size page = options.page.value_or(Size{});
    if (own && !arguments.reading.page) {
        const double scale = arguments.job_options.contains("scale") ? options.scale : 1;
        const Direction turn =
            direction_at(arguments.job_options.contains("rotate") ? options.rotation : 0);
        page = {scale * (std::abs(turn.cos) * own->width + std::abs(turn.sin) * own->height),
                scale * (std::abs(turn.sin) * own->width + std::abs(turn.cos) * own->height)};
    }
    if (options.page) {
        job.options["page"] = to_string(arguments.is_landscape ? widened(page) : page);
    }
    if (!own) {
        if (options.page || arguments.is_landscape) {
            job.options.try_emplace("own-page", "none");
        }
        return;
    }
    const bool is_on_other_page = job.options["page"] != to_string(*own);
    if (is_on_other_page) {
        job.options.try_emplace("own-page", to_string(*own));
    }
    if (drawing.ends_at_page() && (options.lays_out() || is_on_other_page)) {
        job.options.try_emplace("crop", fmt::format("0,0,{},{}", own->width, own->height));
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

// For a job without `whole`, so that it is cancelled by the time that plotctl exits.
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

Size widened(Size page) {
    return page.is_portrait() ? page.turned() : page;
}

Open job_for(const Drawing& drawing, const Arguments& arguments) {
    Open job = drawing.job();
    if (!arguments.devices.empty()) {
        job.devices = arguments.devices;
    }
    for (const auto& [key, value] : arguments.job_options) {
        job.options[key] = value;
    }
    adapt_page(job, drawing, arguments);
    if (!drawing.is_live()) {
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
    if (arguments.is_landscape && !job.options.contains("page")) {
        job.options["page"] = to_string(widened(default_page(job, client)));
    }
    const bool is_whole = JobOptions::parse(job.options).whole;
    if (!is_whole) {
        job.options.try_emplace("hang-up", "cancel");  // as by Ctrl-C
    }
    try {
        const std::uint64_t id = client.open(job);
        drawing.use_page(parse_size(client.show(id).page));
        if (is_whole) {
            drawing.draw(client);
        } else {
            draw_or_cancel(drawing, client, id);
        }
        // A dry run with a journal is the console's preview. That shows only what is in the report,
        // so the drawing's notes go there too.
        End end{.losses = drawing.losses()};
        if (job.options.contains("dry-run") && job.options.contains("journal")) {
            end.warnings = drawing.notes();
        }
        std::ranges::copy(drawing.warnings(), std::back_inserter(end.warnings));
        auto report = client.ask<JobReport>(end);
        if (report.strokes + report.fills == 0) {
            if (report.stop == 0) {
                report.warnings.emplace_back(report.clipped == 0
                                                 ? "the drawing is empty"
                                                 : "all of the drawing is out of view");
            }
        } else if (arguments.is_landscape && report.clipped != 0 && report.off_page_mm == 0 &&
                   !JobOptions::parse(job.options).fit) {
            report.warnings.emplace_back(
                "some of the drawing is off the turned page; try --fit or --rotate 90");
        }
        std::ranges::copy(unused_pens(JobOptions::parse(job.options), report),
                          std::back_inserter(report.warnings));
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
