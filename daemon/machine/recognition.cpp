// The part of MachineConnection that makes sure that it speaks to the right machine.

#include <fmt/format.h>

#include "plotd/daemon/log/log.hpp"
#include "plotd/daemon/machine/connection.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd {
namespace {

// A name that every firmware stores unchanged. Grbl capitalises a name, and an EBB has room for 16.
std::string as_machine_name(std::string name) {
    for (char& letter : name) {
        if (letter >= 'a' && letter <= 'z') {
            letter = static_cast<char>(letter - 'a' + 'A');
        }
    }
    if (name.size() < 3 || name.size() > 16 ||
        name.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789") != std::string::npos) {
        throw Refusal("a machine's name is 3 to 16 letters and digits");
    }
    return name;
}

}  // namespace

// Until a machine has answered, only its adapter is known.
void MachineConnection::note_adapter() {
    MachineIdentity& known = state_.identity;
    if (!known.plate && (known.target != setup_.uri.target || known.plugging.empty())) {
        known = roster_.inspect_port(setup_.uri.target);
        known.target = setup_.uri.target;
    }
}

bool MachineConnection::is_present() const {
    std::error_code absent;
    return runner_.is_present() || std::filesystem::exists(roster_.port_of(setup_.name), absent);
}

void MachineConnection::check_identity(const MachineIdentity& seen, Remedy answer) const {
    if (answer == Remedy::replaced) {
        return;
    }
    const IdentityCheck check{setup_.name, state_.identity, roster_.lookalikes(setup_.name, seen),
                              state_.memory.is_away};
    const std::optional<Stop> stop = check.stop_for(seen, port_);
    if (stop && !(answer == Remedy::same && stop->offers(Remedy::same))) {
        throw Refusal(*stop);
    }
}

// The port of a machine that is refused is closed, since the device that owns it will need it.
void MachineConnection::recognise(Nameplate plate, Remedy answer) {
    constexpr std::size_t longest_name = 64;
    MachineIdentity seen = opened_;
    plate.name = printable(trim(plate.name)).substr(0, longest_name);
    seen.plate = std::move(plate);
    seen.target = setup_.uri.target;
    try {
        check_identity(seen, answer);
    } catch (const Refusal&) {
        disconnect();
        throw;
    }
    if (answer == Remedy::replaced) {
        const bool counts_from_corner = setup_.device->can_set_origin();
        MachineState fresh;
        fresh.memory.is_away = fresh.memory.is_count_invalid = counts_from_corner;
        fresh.doubt = counts_from_corner ? position_may_be_lost : "";
        fresh.was_replaced = true;
        state_ = fresh;
    }
    if (port_ != setup_.uri.target) {
        log::info("{}: its machine was found on {}", setup_.name, port_);
    }
    state_.identity = std::move(seen);
    store();
}

void MachineConnection::replace_machine(DeskMemory& desk) {
    leave_pen_up();
    desk.doubt_all();
    controller_.reset();
    connect(Remedy::replaced);
}

bool MachineConnection::take_replaced_flag() {
    const bool was_replaced = std::exchange(state_.was_replaced, false);
    store();
    return was_replaced;
}

void MachineConnection::name_machine(const std::string& wanted) {
    const std::string name = as_machine_name(wanted);
    if (const std::optional<std::string> owner = roster_.other_device_named(name, setup_.name)) {
        throw Refusal(fmt::format("the machine of {} is called {} already", *owner, name));
    }
    connect();
    Nameplate& plate = state_.identity.plate.value();
    if (!plate.takes_name || !runner_.run([&] { return controller_->take_name(name); })) {
        throw Refusal("its firmware cannot be given a name");
    }
    plate.name = name;
    store();
}

}  // namespace plotd
