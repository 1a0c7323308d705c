#include "plotd/daemon/machine/identity.hpp"

#include <fmt/format.h>

#include "plotd/protocol/base/strings.hpp"

namespace plotd {
namespace {

bool differs_in_name(const MachineIdentity& known, const MachineIdentity& seen) {
    return known.plate && seen.plate && known.name() != seen.name();
}

bool differs_in_settings(const MachineIdentity& known, const MachineIdentity& seen) {
    return known.plate && seen.plate && known.plate->settings != seen.plate->settings;
}

bool may_be(const MachineIdentity& known, const MachineIdentity& seen) {
    return !differs_in_name(known, seen) && known.may_have(seen.usb);
}

// It has the name or the serial number. Two machines can still have been given the same.
bool bears_mark_of(const MachineIdentity& known, const MachineIdentity& seen) {
    const bool has_name =
        !known.name().empty() && (seen.name() == known.name() || seen.usb.serial == known.name());
    const bool has_serial = seen.usb.has_own_serial() && seen.usb.serial == known.usb.serial;
    return may_be(known, seen) && (has_name || has_serial);
}

template <class Test>
const Lookalike* find_lookalike(const IdentityCheck& check, Test test) {
    const auto found = std::ranges::find_if(check.others, test);
    return found == check.others.end() ? nullptr : &*found;
}

// What shows that it is another machine.
std::optional<std::string> proof_against(const IdentityCheck& check, const MachineIdentity& seen) {
    const MachineIdentity& known = check.known;
    const Lookalike* const owner = find_lookalike(
        check, [&](const Lookalike& other) { return bears_mark_of(other.identity, seen); });
    if (owner != nullptr && !may_be(known, seen)) {
        return fmt::format("it is that of the device {}", owner->device);
    }
    if (differs_in_name(known, seen) && !known.name().empty()) {
        return fmt::format("it {}, and this device's is called {}",
                           seen.name().empty() ? "has no name" : "is called " + quote(seen.name()),
                           quote(known.name()));
    }
    return std::nullopt;
}

// A twin that may be on this port now, as nothing tells it from what was seen. Two that have never
// been heard have no plot and no position to mix up.
const Lookalike* loose_twin(const IdentityCheck& check, const MachineIdentity& seen) {
    const bool is_marked = bears_mark_of(check.known, seen);
    const bool has_own_settings = !differs_in_settings(check.known, seen);
    return find_lookalike(check, [&](const Lookalike& other) {
        return !other.has_stayed && (check.known.plate || other.identity.plate) &&
               may_be(other.identity, seen) &&
               (!is_marked || bears_mark_of(other.identity, seen)) &&
               !(has_own_settings && differs_in_settings(other.identity, seen));
    });
}

// An owner may change an adapter, give a name or edit a setting, so these only raise a doubt.
std::optional<std::string> doubt_about(const IdentityCheck& check, const MachineIdentity& seen) {
    const MachineIdentity& known = check.known;
    if (!known.may_have(seen.usb)) {
        return "it is another USB device than before";
    }
    const Lookalike* const namesake = find_lookalike(check, [&](const Lookalike& other) {
        return !other.has_stayed && bears_mark_of(other.identity, seen);
    });
    if (namesake != nullptr && seen.plate && !bears_mark_of(known, seen)) {
        return fmt::format("it has the name or the serial number of the device {}",
                           namesake->device);
    }
    if (!seen.plate) {
        return std::nullopt;
    }
    if (differs_in_name(known, seen)) {
        return fmt::format("it is called {}, and had no name before", quote(seen.name()));
    }
    const bool was_replugged = known.plugging != seen.plugging;
    if (differs_in_settings(known, seen) && !bears_mark_of(known, seen)) {
        const Lookalike* const match = find_lookalike(check, [&](const Lookalike& other) {
            return other.identity.plate && may_be(other.identity, seen) &&
                   !differs_in_settings(other.identity, seen);
        });
        if (match != nullptr) {
            return fmt::format("it has the settings of the device {}", match->device);
        }
        if (was_replugged && check.is_at_work) {
            return "it has come back with other settings";
        }
    }
    if (const Lookalike* const twin = was_replugged ? loose_twin(check, seen) : nullptr) {
        return fmt::format("it was plugged in again, and cannot be told from that of the device {}",
                           twin->device);
    }
    return std::nullopt;
}

}  // namespace

// Once it has restarted, an EBB gives its name as its serial number.
bool MachineIdentity::may_have(const UsbIdentity& adapter) const {
    return usb.model.empty() || adapter.model.empty() ||
           (adapter.model == usb.model &&
            (adapter.serial == usb.serial || (!name().empty() && adapter.serial == name())));
}

std::optional<Stop> IdentityCheck::stop_for(const MachineIdentity& seen,
                                            const std::string& port) const {
    if (const std::optional<std::string> proof = proof_against(*this, seen)) {
        return Stop{StopKind::machine,
                    fmt::format("the wrong machine is on {0}: {1}. Plug the right one in there, or "
                                "say where it is with `plotctl set {2} port=PORT`. If this one has "
                                "taken its place, run `plotctl machine replaced {2}`.",
                                port, *proof, device),
                    {Remedy::resume, Remedy::replaced}};
    }
    if (const std::optional<std::string> doubt = doubt_about(*this, seen)) {
        return Stop{
            StopKind::machine,
            fmt::format("the wrong machine may be on {0}: {1}. If it is the right one, resume, "
                        "or run `plotctl machine same {2}`. If the right one is elsewhere, run "
                        "`plotctl set {2} port=PORT`.",
                        port, *doubt, device),
            {Remedy::same, Remedy::replaced}};
    }
    return std::nullopt;
}

}  // namespace plotd
