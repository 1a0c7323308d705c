#include "plotd/drivers/scope/playlist.hpp"

#include <cmath>

namespace plotd::scope {
namespace {

// Wraps `replan`, which makes a new SweptScene from an old one. Neighbouring sweeps often have the
// same scene, so a call with the scene of the call before gives that call's result again.
template <class Replan>
auto once_for_each_scene(Replan replan) {
    return [replan, source = std::shared_ptr<const Scene>(),
            result = SweptScene()](const SweptScene& old) mutable {
        if (std::exchange(source, old.scene) != old.scene) {
            result = replan(old);
        }
        return result;
    };
}

}  // namespace

SweptScene SweptScene::of(Scene scene, SharedBeam beam, const Budget& budget) {
    auto sweep =
        std::make_shared<const Sweep>(make_sweep(scene.picture(), *beam, scene.page(), budget));
    return {std::make_shared<const Scene>(std::move(scene)), std::move(beam), std::move(sweep)};
}

double SweptScene::seconds() const {
    return static_cast<double>(sweep->values.size()) /
           static_cast<double>(beam->rate * beam->channels);
}

Playlist::Playlist(SharedBeam beam)
    : beam_(std::move(beam)),
      queue_{SweptScene::of({}, beam_, {})},
      player_(std::make_shared<Player>(queue_.front().sweep)) {}

// The sweeps are changed from the last to the first, so that the old settings never come back
// after the new ones have been seen.
void Playlist::retune(const SharedBeam& beam) {
    const Lock lock(mutex_);
    beam_ = beam;
    auto retuned = once_for_each_scene(
        [&](const SweptScene& old) { return SweptScene::of(*old.scene, beam_, {}); });
    for (std::uint64_t end = player_->offered() + 1; end > player_->taken(); --end) {
        revise(end - 1, retuned(at(end - 1)));
    }
}

Playlist::Queued Playlist::append(SweptScene swept, double seconds, bool may_drop,
                                  const Check& check) {
    Lock lock(mutex_);
    wait_while(
        lock, [&] { return !may_drop && player_->is_full(); }, check);
    if (swept.beam != beam_) {
        swept = SweptScene::of(*swept.scene, beam_, {});
    }
    const std::size_t repeats = std::max(1L, std::lround(seconds / swept.seconds()));
    const bool has_displaced = offer(swept, repeats);
    return {swept, player_->offered(), static_cast<double>(repeats) * swept.seconds(),
            has_displaced};
}

Playlist::Queued Playlist::merge(const Layer& layer, std::uint64_t after, bool may_drop,
                                 const Turns& turns, const Budget& budget, const Check& check) {
    Lock lock(mutex_);
    const auto has_no_room = [&] { return after >= player_->offered() && player_->is_full(); };
    wait_while(
        lock, [&] { return !may_drop && has_no_room(); }, check);

    auto with_layer = once_for_each_scene([&](const SweptScene& old) {
        return old.scene->has(layer) ? old
                                     : SweptScene::of(old.scene->with(layer, turns), beam_, budget);
    });

    // From the last to the first, so that the job's older frame never follows this one.
    const std::uint64_t newest = player_->offered();
    const std::uint64_t first = has_no_room() ? newest : after + 1;
    std::uint64_t landed = 0;
    for (std::uint64_t number = newest; number >= first && player_->is_waiting(number); --number) {
        revise(number, with_layer(at(number)));
        landed = player_->is_waiting(number) ? number : landed;
    }
    if (landed == 0) {
        offer(with_layer(queue_.back()), 1);
        landed = player_->offered();
    }
    return {at(landed), landed, at(landed).seconds(), landed == after};
}

void Playlist::await_played(std::uint64_t number, const Check& check) {
    Lock lock(mutex_);
    wait_while(
        lock, [&] { return player_->played() < number; }, check);
}

std::shared_ptr<const Sweep> Playlist::newest() const {
    const std::lock_guard lock(newest_mutex_);
    return newest_;
}

// The Player can wake only one thread.
void Playlist::wait_while(Lock& lock, const std::function<bool()>& condition, const Check& check) {
    while (condition()) {
        check();
        if (std::exchange(has_listener_, true)) {
            progressed_.wait_for(lock, poll_interval);
            continue;
        }
        lock.unlock();
        player_->wait(poll_interval);
        lock.lock();
        has_listener_ = false;
        progressed_.notify_all();
    }
}

bool Playlist::offer(const SweptScene& swept, std::size_t repeats) {
    while (queue_.size() > player_->offered() - player_->taken() + 1) {
        queue_.pop_front();
    }
    const bool has_displaced = player_->offer(swept.sweep, repeats);
    if (has_displaced) {
        queue_.pop_back();
    }
    queue_.push_back(swept);
    note_newest();
    return has_displaced;
}

void Playlist::revise(std::uint64_t number, const SweptScene& swept) {
    player_->revise(number, swept.sweep);
    at(number) = swept;
    note_newest();
}

SweptScene& Playlist::at(std::uint64_t number) {
    return queue_.at(queue_.size() - 1 - (player_->offered() - number));
}

void Playlist::note_newest() {
    const std::lock_guard lock(newest_mutex_);
    newest_ = queue_.back().sweep;
}

}  // namespace plotd::scope
