#include "plotd/daemon/machine/identity.hpp"

#include <fmt/format.h>

#include "plotd/protocol/base/error.hpp"

namespace plotd {
namespace {

bool differs_in_name(const MachineIdentity& known, const MachineIdentity& seen) {
    return known.plate && seen.plate && known.name() != seen.name();
}

bool differs_in_settings(const MachineIdentity& known, const MachineIdentity& seen) {
    return known.plate && seen.plate && known.plate->settings != seen.plate->settings;
}

bool may_match(const MachineIdentity& known, const MachineIdentity& seen) {
    return !differs_in_name(known, seen) && known.may_have_adapter(seen.usb);
}

// This is no proof of identity, as two machines may share a name or a serial number.
bool has_same_name_or_serial(const MachineIdentity& known, const MachineIdentity& seen) {
    const bool has_name =
        !known.name().empty() && (seen.name() == known.name() || seen.usb.serial == known.name());
    const bool has_serial = seen.usb.has_own_serial() && seen.usb.serial == known.usb.serial;
    return may_match(known, seen) && (has_name || has_serial);
}

template <class Test>
const Lookalike* find_lookalike(const IdentityCheck& check, Test test) {
    const auto found = std::ranges::find_if(check.others, test);
    return found == check.others.end() ? nullptr : &*found;
}

// The reason why `seen` is certainly another machine, if there is one.
std::optional<std::string> proof_of_mismatch(const IdentityCheck& check,
                                             const MachineIdentity& seen) {
    const MachineIdentity& known = check.known;
    const Lookalike* const owner = find_lookalike(check, [&](const Lookalike& other) {
        return has_same_name_or_serial(other.identity, seen);
    });
    if (owner != nullptr && !may_match(known, seen)) {
        return fmt::format("it is that of the device {}", owner->device);
    }
    if (differs_in_name(known, seen) && !known.name().empty()) {
        return fmt::format("it {}, and this device's is called {}",
                           seen.name().empty() ? "has no name" : "is called " + quote(seen.name()),
                           quote(known.name()));
    }
    return std::nullopt;
}

// Another device whose machine matches `seen` equally well, and so may be on this port. If neither
// machine has ever answered, a mix-up is harmless: they have no plot and no position.
const Lookalike* find_identical_twin(const IdentityCheck& check, const MachineIdentity& seen) {
    const bool is_identified = has_same_name_or_serial(check.known, seen);
    const bool has_own_settings = !differs_in_settings(check.known, seen);
    return find_lookalike(check, [&](const Lookalike& other) {
        return !other.is_on_own_port && (check.known.plate || other.identity.plate) &&
               may_match(other.identity, seen) &&
               (!is_identified || has_same_name_or_serial(other.identity, seen)) &&
               !(has_own_settings && differs_in_settings(other.identity, seen));
    });
}

// An owner may change an adapter, give a name or edit a setting, so these only raise a doubt.
std::optional<std::string> sign_of_mismatch(const IdentityCheck& check,
                                            const MachineIdentity& seen) {
    const MachineIdentity& known = check.known;
    if (!known.may_have_adapter(seen.usb)) {
        return "it is another USB device than before";
    }
    const Lookalike* const namesake = find_lookalike(check, [&](const Lookalike& other) {
        return !other.is_on_own_port && has_same_name_or_serial(other.identity, seen);
    });
    if (namesake != nullptr && seen.plate && !has_same_name_or_serial(known, seen)) {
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
    if (differs_in_settings(known, seen) && !has_same_name_or_serial(known, seen)) {
        const Lookalike* const match = find_lookalike(check, [&](const Lookalike& other) {
            return other.identity.plate && may_match(other.identity, seen) &&
                   !differs_in_settings(other.identity, seen);
        });
        if (match != nullptr) {
            return fmt::format("it has the settings of the device {}", match->device);
        }
        if (was_replugged && check.is_away) {
            return "it has come back with other settings";
        }
    }
    if (const Lookalike* const twin = was_replugged ? find_identical_twin(check, seen) : nullptr) {
        return fmt::format("it was plugged in again, and cannot be told from that of the device {}",
                           twin->device);
    }
    return std::nullopt;
}

}  // namespace

// Once it has restarted, an EBB gives its name as its serial number.
bool MachineIdentity::may_have_adapter(const UsbIdentity& adapter) const {
    return usb.model.empty() || adapter.model.empty() ||
           (adapter.model == usb.model &&
            (adapter.serial == usb.serial || (!name().empty() && adapter.serial == name())));
}

std::optional<Stop> IdentityCheck::stop_for(const MachineIdentity& seen,
                                            const std::string& port) const {
    if (const std::optional<std::string> proof = proof_of_mismatch(*this, seen)) {
        return Stop{StopKind::machine,
                    fmt::format("the wrong machine is on {0}: {1}. Plug the right one in there, or "
                                "say where it is with `plotctl set {2} port=PORT`. If this one has "
                                "taken its place, run `plotctl machine replaced {2}`.",
                                port, *proof, device),
                    {Remedy::resume, Remedy::replaced}};
    }
    if (const std::optional<std::string> doubt = sign_of_mismatch(*this, seen)) {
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
