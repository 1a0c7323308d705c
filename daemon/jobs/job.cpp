#include "plotd/daemon/jobs/job.hpp"

#include "plotd/daemon/log/log.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd {

std::optional<std::string> Job::update_and_save(
    const std::function<void(JobRecord&, PendingRequests&)>& change) {
    const std::lock_guard lock(update_mutex_);
    const JobRecord before = record();
    update_in_memory([&](JobRecord& record) { change(record, requests_); });
    const JobRecord after = record();
    if (before.is_over()) {
        return std::nullopt;
    }
    std::optional<std::string> fault;
    try {
        store_.index().save(after);
    } catch (const Error& error) {
        fault = error.what();
        log::error("job {}: {}", id_, *fault);
    }
    observer_(after, !fault);

    const JobReport report = after.report();
    if (report.state != before.report().state || report.reason != before.report().reason) {
        const std::string detail = report.reason.empty() ? join(report.files) : report.reason;
        log::info("job {} {}{}{}", id_, to_string(report.state), detail.empty() ? "" : ": ",
                  detail);
    }
    for (const std::string& warning :
         after.is_over() ? report.warnings : std::vector<std::string>()) {
        log::warning("job {}: {}", id_, warning);
    }
    return fault;
}

}  // namespace plotd
