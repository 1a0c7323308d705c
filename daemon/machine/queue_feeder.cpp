#include "plotd/daemon/machine/queue_feeder.hpp"

#include <utility>

namespace plotd {
namespace {

constexpr std::size_t steps_ahead = 1024;

// A pen that rests on the paper bleeds, so it is lifted when a live client keeps it waiting this
// long.
constexpr Duration longest_rest = std::chrono::seconds(1);

}  // namespace

QueueFeeder::QueueFeeder(StepReader& steps, StepQueue& queue, Step& last, Time now)
    : steps_(steps), queue_(queue), last_(last), fed_at_(now) {
    if (std::get<Step>(steps.items().front()).action == Action::draw) {
        queue.add({Action::move, last.to, last.mark});
    }
}

Time QueueFeeder::feed(Time now) {
    const bool was_empty = queue_.size() == 0;
    const bool was_closed = is_closed_;
    std::deque<StepReader::Item>& items = steps_.items();
    while (!is_closed_ && queue_.size() < steps_ahead) {
        const StepReader::Progress progress =
            items.empty() ? steps_.advance() : StepReader::Progress::advanced;
        if (progress == StepReader::Progress::waiting) {
            if (queue_.size() != 0) {
                fed_at_ = now;
            }
            is_closed_ = now >= fed_at_ + longest_rest;
            break;
        }
        const Step* const step = items.empty() ? nullptr : std::get_if<Step>(&items.front());
        is_closed_ =
            progress == StepReader::Progress::ended ||
            (!items.empty() && (step == nullptr || (is_ending_ && step->action == Action::move)));
        if (!is_closed_ && step != nullptr) {
            last_ = *step;
            queue_.add(last_);
            items.pop_front();
            fed_at_ = now;
        }
    }
    if (is_closed_) {
        queue_.close();
    }
    if ((was_empty && queue_.size() != 0) || was_closed != is_closed_) {
        return now;
    }
    return is_closed_ || queue_.size() != 0 ? Time::max() : fed_at_ + longest_rest;
}

// The strokes that have not begun go back to the reader. The first of their steps is a move, which
// has the mark of the draw before it. So that step's mark is where the queue now ends.
void QueueFeeder::end_after_stroke() {
    if (std::exchange(is_ending_, true)) {
        return;
    }
    const std::vector<Step> later = queue_.take_back_strokes();
    if (!later.empty()) {
        steps_.items().insert(steps_.items().begin(), later.begin(), later.end());
        last_ = later.front();
    }
}

}  // namespace plotd
