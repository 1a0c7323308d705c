// A job's drawing, for a browser. Each call throws an HttpError if the job has no journal.
#pragma once

#include "plotd/daemon/jobs/job_registry.hpp"
#include "plotd/daemon/web/beds.hpp"
#include "plotd/daemon/web/pen_timer.hpp"
#include "plotd/protocol/text/json.hpp"

namespace plotd::web {

// A drawing's first frame on its bed, as docs/http.md describes.
struct Picture {
    JobReport job;
    std::optional<BedScene> bed;
    std::vector<PenTime> pen_times;
    std::vector<std::uint64_t> pen_numbers;
    text::RawJson file;
    std::vector<float> records;

    static void fields(auto& self, auto&& visit) {
        visit("job", self.job);
        visit("bed", self.bed);
        visit("pen_times", self.pen_times);
        visit("pen_numbers", self.pen_numbers);
        visit("file", self.file);
    }

    std::string record_bytes() const;
    std::string bytes() const;
};

Picture picture_of(JobRegistry& registry, std::uint64_t job);

std::string svg_of(JobRegistry& registry, std::uint64_t job);

}  // namespace plotd::web
