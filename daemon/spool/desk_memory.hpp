// What is on a machine's desk: whether its sheet has ink, and which pens are in it.
#pragma once

#include <filesystem>
#include <functional>
#include <mutex>
#include <optional>

#include "plotd/daemon/spool/stop.hpp"

namespace plotd {

struct DeskState {
    // A pen is known by its number, colour and label. Only their hash is kept, so that the largest
    // carousel fits a record of fixed size.
    using PenHash = std::uint32_t;
    static constexpr PenHash in_doubt = 0;

    bool has_ink = false;

    // By stall, where 0 is a single holder. A stall that no job has used yet has nothing.
    std::vector<std::optional<PenHash>> pens;

    // The record was damaged or the machine was replaced, so an unused stall may hold anything.
    bool was_lost = false;

    bool knows(std::uint64_t stall) const {
        return was_lost || (stall < pens.size() && pens[stall]);
    }
    bool holds(const WantedPen& pen) const;
    void put(const WantedPen& pen, PenHash hash);

    static void fields(auto& self, auto&& visit) {
        visit("has_ink", self.has_ink);
        visit("pens", self.pens);
        visit("was_lost", self.was_lost);
    }
    bool operator==(const DeskState&) const = default;
};

// Safe to call from any thread. A change is on disk when its call returns. If it cannot be saved,
// the call throws Error and changes nothing.
class DeskMemory {
public:
    // An empty path keeps nothing on disk.
    explicit DeskMemory(std::filesystem::path path);

    DeskState state() const;

    // Before the first ink of a run.
    void note_ink();
    void note_fresh_sheet();
    void note_pens(const std::vector<WantedPen>& pens);

    // The operator has been asked for these. Until the answer, nobody knows what the stalls hold.
    void doubt_pens(const std::vector<WantedPen>& pens);

    // The machine is another one, so its sheet may have ink and its stalls may hold anything.
    void doubt_all();

private:
    void change(const std::function<void(DeskState&)>& edit);

    std::filesystem::path path_;
    mutable std::mutex mutex_;
    DeskState state_;
};

}  // namespace plotd
