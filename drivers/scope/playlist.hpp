// Keeps the scene of each sweep in a Player's queue, so that the sweep can be made again when a
// setting changes, or when a job that shares the screen has a new frame.
#pragma once

#include "plotd/drivers/scope/player.hpp"
#include "plotd/drivers/scope/scene.hpp"

namespace plotd::scope {

using SharedBeam = std::shared_ptr<const BeamSettings>;

// A scene, and its sweep under certain settings.
struct SweptScene {
    std::shared_ptr<const Scene> scene;
    SharedBeam beam;
    std::shared_ptr<const Sweep> sweep;

    // Only a large picture's planning is interrupted with `budget`.
    static SweptScene of(Scene scene, SharedBeam beam, const Budget& budget);

    double seconds() const;
};

// The Player's offering side, for any number of threads. Sweeps are known by their numbers in the
// Player. Calls that wait call `check` now and then, which throws to give up.
class Playlist {
public:
    using Check = std::function<void()>;

    struct Queued {
        SweptScene swept;
        std::uint64_t number = 0;
        double seconds = 0;          // that it stays, at the least
        bool has_displaced = false;  // a frame that will now never be shown
    };

    explicit Playlist(SharedBeam beam);

    const std::shared_ptr<Player>& player() const { return player_; }

    // From the end of the present sweep, all that is shown or queued has these settings.
    void retune(const SharedBeam& beam);

    // Queues a scene for the whole screen, for about so many seconds. If the queue is full it
    // waits, or with `may_drop` takes the place of the newest there.
    Queued append(SweptScene swept, double seconds, bool may_drop, const Check& check);

    // Puts the layer into the first sweep after number `after` that has not begun, and into all
    // that follow. So jobs that share the screen fill the same sweeps, and none waits for another.
    Queued merge(const Layer& layer, std::uint64_t after, bool may_drop, const Turns& turns,
                 const Budget& budget, const Check& check);

    void await_played(std::uint64_t number, const Check& check);

    // The sweep that was queued last. This does not wait for any planning.
    std::shared_ptr<const Sweep> newest() const;

private:
    using Lock = std::unique_lock<std::mutex>;

    void wait_while(Lock& lock, const std::function<bool()>& condition, const Check& check);
    bool offer(const SweptScene& swept, std::size_t repeats);
    void revise(std::uint64_t number, const SweptScene& swept);
    SweptScene& at(std::uint64_t number);
    void note_newest();

    std::mutex mutex_;
    std::condition_variable progressed_;
    bool has_listener_ = false;  // a thread waits on the Player, and will wake the others
    SharedBeam beam_;
    std::deque<SweptScene> queue_;  // from the one that is being shown to the newest
    std::shared_ptr<Player> player_;

    mutable std::mutex newest_mutex_;
    std::shared_ptr<const Sweep> newest_;
};

}  // namespace plotd::scope
