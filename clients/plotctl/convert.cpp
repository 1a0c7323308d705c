// The commands that write a drawing to a file: `convert` and `export`.

#include <fmt/format.h>

#include "plotd/clients/plotctl/commands.hpp"
#include "plotd/clients/plotctl/output_file.hpp"
#include "plotd/clients/plotctl/phosphor.hpp"
#include "plotd/clients/plotctl/print.hpp"
#include "plotd/clients/plotctl/private_daemon.hpp"
#include "plotd/clients/plotctl/sending.hpp"
#include "plotd/clients/readers/formats.hpp"
#include "plotd/clients/readers/spooled_job.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::cli {
namespace {

int write_file(Drawing& drawing, PrivateDaemon& daemon, const std::string& driver,
               const Arguments& arguments) {
    Open job = job_for(drawing, arguments);
    job.devices = {driver};
    job.options.erase("dry-run");
    JobReport report = send(drawing, job, daemon.client(), arguments);
    for (std::size_t i = 0; i < report.files.size(); ++i) {
        std::filesystem::path target = arguments.output;
        if (report.files.size() > 1) {  // one for each frame
            target.replace_filename(fmt::format("{}-{:05}{}", target.stem().string(), i + 1,
                                                target.extension().string()));
        }
        move_into_place(report.files[i], target);
        report.files[i] = target;
    }
    print_warnings(report.warnings);
    if (arguments.json) {
        print_json(report);
    } else {
        fmt::print("{}: {}\n",
                   printable(report.files.at(0)) + (report.files.size() > 1 ? " and so on" : ""),
                   summary(report));
        print_savings(report);
    }
    return 0;
}

int write_phosphor(const Arguments& arguments) {
    if (ending_of(arguments.output) != ".png") {
        throw UsageError("a .wav file can only be converted to a .png of the screen");
    }
    const ScratchFolder folder;
    Options options = arguments.driver_options;
    options.insert(arguments.job_options.begin(), arguments.job_options.end());
    draw_phosphor(arguments.input, folder.path() / "screen.png", options);
    move_into_place(folder.path() / "screen.png", arguments.output);
    if (arguments.json) {
        print_json(JobReport{.state = JobState::done, .files = {arguments.output}});
    }
    return 0;
}

}  // namespace

int run_convert(const Arguments& arguments) {
    if (ending_of(arguments.input) == ".wav") {
        return write_phosphor(arguments);
    }
    const std::string driver = driver_for(arguments.output);
    PrivateDaemon daemon(driver, arguments.driver_options);
    return write_file(*open_drawing(arguments.input, arguments.reading), daemon, driver, arguments);
}

int run_export(const Arguments& arguments) {
    const std::string driver = driver_for(arguments.output);
    Client client = connect(arguments.socket);
    if (const JobReport job = client.show(arguments.job_request.job);
        job.is_partial && job.has_journal && !arguments.takes_partial) {
        throw Error(
            fmt::format("job {} has only part of its drawing, so nothing was written. --partial "
                        "writes that part.",
                        job.job));
    }
    PrivateDaemon daemon(driver, arguments.driver_options);
    return write_file(*read_spooled_job(client, arguments.job_request.job), daemon, driver,
                      arguments);
}

}  // namespace plotd::cli
