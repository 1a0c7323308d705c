#include "plotd/daemon/jobs/job.hpp"

#include "plotd/daemon/log/log.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd {

namespace {

JobOptions stored_options(const JobRecord& record, std::optional<std::string>& fault) {
    try {
        if (record.plan.options.empty()) {
            throw Error("they are in its journal, which could not be read");
        }
        return record.plan.job_options();
    } catch (const Error& error) {
        fault = fmt::format("its options cannot be used: {}", error.what());
        return {};
    }
}

}  // namespace

void number_stops(JobRecord& record, Store& store) {
    for (Part& part : record.parts) {
        if (part.stop && part.stop->number == 0) {
            part.stop->number = store.stop_numbers().next();
        }
    }
}

Job::Job(JobRecord record, Store& store, Observer observer)
    : id_(record.id),
      setup_{record.plan.page, record.plan.area, stored_options(record, options_fault_),
             record.plan.is_for_machine},
      store_(store),
      observer_(std::move(observer)),
      record_(std::move(record)),
      requests_(record_.parts.size()) {}

// The copy cannot simply take the record's place, as counts may have changed in memory meanwhile.
void Job::commit(const Change& change, const std::function<void(const JobRecord&)>& save_rest) {
    const std::lock_guard lock(update_mutex_);
    auto [trial, requests] = look([](const JobRecord& record, const PendingRequests& pending) {
        return std::pair{record, pending};
    });
    const JobRecord before = trial;
    if (before.is_over()) {
        throw Error(fmt::format("job {} is over: {}", id_, to_string(before.report().state)));
    }
    change(trial, requests);
    number_stops(trial, store_);
    store_.index().save(trial);
    if (save_rest) {
        try {
            save_rest(before);
        } catch (const Error&) {
            store_.index().save(before, Index::Urgency::now_or_later);
            throw;
        }
    }
    update_in_memory([&, &saved = trial](JobRecord& record) {
        change(record, requests_);
        for (std::size_t i = 0; i < record.parts.size(); ++i) {
            record.parts[i].stop = saved.parts[i].stop;
        }
        if (record.progress.is_cancelled) {
            is_cancelled_ = true;
            is_interrupted_ = true;
        }
    });
    announce(before, record(), true);
}

std::optional<std::string> Job::update_and_save(const Change& change) {
    const std::lock_guard lock(update_mutex_);
    const JobRecord before = record();
    update_in_memory([&](JobRecord& record) {
        change(record, requests_);
        number_stops(record, store_);
    });
    const JobRecord after = record();
    if (before.is_over()) {
        return std::nullopt;
    }
    std::optional<std::string> fault;
    try {
        store_.index().save(after, Index::Urgency::now_or_later);
    } catch (const Error& error) {
        fault = error.what();
        log::error("job {}: {}", id_, *fault);
    }
    announce(before, after, !fault);
    return fault;
}

void Job::announce(const JobRecord& before, const JobRecord& after, bool is_saved) const {
    observer_(after, is_saved);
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
}

}  // namespace plotd
