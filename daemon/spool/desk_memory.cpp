#include "plotd/daemon/spool/desk_memory.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include "plotd/daemon/log/log.hpp"
#include "plotd/daemon/spool/slot_file.hpp"
#include "plotd/daemon/spool/stored_json.hpp"

namespace plotd {
namespace {

DeskState::PenHash hash_of(const WantedPen& pen) {
    const std::string words = fmt::format("{} {} {}", pen.number, pen.colour, pen.label);
    return static_cast<DeskState::PenHash>(XXH3_64bits(words.data(), words.size())) | 1U;
}

}  // namespace

bool DeskState::holds(const WantedPen& pen) const {
    return pen.stall < pens.size() && pens[pen.stall] == hash_of(pen);
}

void DeskState::put(const WantedPen& pen, PenHash hash) {
    const auto stall = static_cast<std::size_t>(pen.stall);
    pens.resize(std::max(pens.size(), stall + 1));
    pens[stall] = hash;
}

// The file is made now, since a full disk cannot stop a write to a file that exists.
DeskMemory::DeskMemory(std::filesystem::path path) : path_(std::move(path)) {
    std::error_code unknown;
    const bool is_new = !exists(path_, unknown) && !unknown;
    try {
        if (is_new) {
            SlotFile::save(path_, to_stored(state_));
        } else {
            state_ = from_stored<DeskState>(SlotFile::read(path_).value_or(""));
        }
    } catch (const Error& error) {
        log::warning("{}: {}", path_.string(), error.what());
        state_ = {.has_ink = !is_new, .was_lost = !is_new};
    }
}

DeskState DeskMemory::state() const {
    const std::lock_guard lock(mutex_);
    return state_;
}

void DeskMemory::note_ink() {
    change([](DeskState& state) { state.has_ink = true; });
}

void DeskMemory::note_fresh_sheet() {
    change([](DeskState& state) { state.has_ink = false; });
}

void DeskMemory::note_pens(const std::vector<WantedPen>& pens) {
    change([&](DeskState& state) {
        for (const WantedPen& pen : pens) {
            state.put(pen, hash_of(pen));
        }
    });
}

void DeskMemory::doubt_pens(const std::vector<WantedPen>& pens) {
    change([&](DeskState& state) {
        for (const WantedPen& pen : pens) {
            if (!state.holds(pen)) {
                state.put(pen, DeskState::in_doubt);
            }
        }
    });
}

void DeskMemory::doubt_all() {
    change([](DeskState& state) { state = {.has_ink = true, .was_lost = true}; });
}

void DeskMemory::change(const std::function<void(DeskState&)>& edit) {
    const std::lock_guard lock(mutex_);
    DeskState next = state_;
    edit(next);
    if (next != state_) {
        SlotFile::save(path_, to_stored(next));
        state_ = std::move(next);
    }
}

}  // namespace plotd
