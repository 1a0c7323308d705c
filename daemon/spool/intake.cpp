#include "plotd/daemon/spool/intake.hpp"

#include <fcntl.h>

#include "plotd/daemon/log.hpp"
#include "plotd/daemon/spool/job_file.hpp"
#include "plotd/protocol/strings.hpp"

namespace plotd {

Intake::Intake(Spool& spool, const Open& request)
    : spool_(spool),
      devices_(spool.devices().select(request.devices)),
      options_(JobOptions::parse(request.options)),
      page_(options_.page.value_or(devices_.front().device->default_page())),
      pipeline_(page_, options_, spool.limits(), outputs_),
      report_{.job = spool.open_job(), .name = options_.name} {}

Intake::~Intake() {
    spool_.close_job();
}

void Intake::start() {
    const JobTicket ticket{options_.name, page_, [this](const auto& folder, auto ending) {
                               Descriptor file = create_job_file(folder, id(), ending);
                               report_.files.push_back(file.name());
                               sync_folder_of(file.name());
                               return file;
                           }};
    for (const NamedDevice& named : devices_) {
        report_.devices.push_back(named.name);
        outputs_.add(named.name, named.device->open(ticket), page_);
    }
    log::info("job {} opened on {}", id(), join(report_.devices));
}

Synced Intake::sync() {
    flush();
    for (const std::string& file : report_.files) {
        Descriptor::open(file, O_RDONLY).sync();
    }
    return {id(), pipeline_.vertices()};
}

JobReport Intake::end() {
    return finish(JobState::done, "");
}

JobReport Intake::fail(const std::string& reason) {
    return finish(JobState::failed, reason);
}

JobReport Intake::finish(JobState state, const std::string& reason) {
    report_.state = state;
    report_.reason = reason;
    try {
        outputs_.finish();
    } catch (const Error& error) {
        report_.state = JobState::failed;
        report_.reason = reason.empty() ? error.what() : reason;
    }
    report_.vertices = pipeline_.vertices();
    report_.clipped = pipeline_.clipped_segments();
    outputs_.describe(report_);
    log::info("job {} {}: {}", id(), to_string(report_.state),
              report_.reason.empty() ? join(report_.files) : report_.reason);
    for (const std::string& warning : report_.warnings) {
        log::warning("job {}: {}", id(), warning);
    }
    return report_;
}

}  // namespace plotd
