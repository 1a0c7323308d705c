#include "plotd/daemon/spool/desk_memory.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include "plotd/daemon/log/log.hpp"
#include "plotd/daemon/spool/slot_file.hpp"
#include "plotd/protocol/base/units.hpp"
#include "plotd/protocol/device_uri.hpp"

namespace plotd {
namespace {

constexpr std::string_view desk_header = "plotd desk 3\n";

DeskState::PenHash hash_of(const WantedPen& pen) {
    const std::string words = fmt::format("{} {} {}", pen.number, pen.colour, pen.label);
    return static_cast<DeskState::PenHash>(XXH3_64bits(words.data(), words.size())) | 1U;
}

// Written as a URI, with a stall's number as the key of its pen.
DeskState read_desk(const std::filesystem::path& path) {
    const std::string text = SlotFile::read(path).value_or("");
    if (!text.starts_with(desk_header)) {
        throw Error(path.string() + " is damaged");
    }
    const DeviceUri stored = DeviceUri::parse(text.substr(desk_header.size()));
    DeskState state{.has_ink = stored.driver == "inked", .was_lost = stored.target == "lost"};
    for (const auto& [stall, hash] : stored.options) {
        state.pens[parse_whole_number(stall)] =
            static_cast<DeskState::PenHash>(parse_whole_number(hash));
    }
    return state;
}

}  // namespace

bool DeskState::holds(const WantedPen& pen) const {
    const auto found = pens.find(pen.stall);
    return found != pens.end() && found->second == hash_of(pen);
}

// The file is made now, since a full disk cannot stop a write to a file that exists.
DeskMemory::DeskMemory(std::filesystem::path path) : path_(std::move(path)) {
    std::error_code unknown;
    const bool is_new = !exists(path_, unknown) && !unknown;
    try {
        is_new ? write(state_) : void(state_ = read_desk(path_));
    } catch (const Error& error) {
        log::warning("{}", error.what());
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
            state.pens[pen.stall] = hash_of(pen);
        }
    });
}

void DeskMemory::doubt_pens(const std::vector<WantedPen>& pens) {
    change([&](DeskState& state) {
        for (const WantedPen& pen : pens) {
            if (!state.holds(pen)) {
                state.pens[pen.stall] = DeskState::in_doubt;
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
        write(next);
        state_ = std::move(next);
    }
}

void DeskMemory::write(const DeskState& state) const {
    if (path_.empty()) {
        return;
    }
    DeviceUri text{state.has_ink ? "inked" : "clean", state.was_lost ? "lost" : ""};
    for (const auto& [stall, hash] : state.pens) {
        text.options[std::to_string(stall)] = std::to_string(hash);
    }
    SlotFile file(path_);
    file.write(std::string(desk_header) + to_string(text));
    file.sync();
}

}  // namespace plotd
