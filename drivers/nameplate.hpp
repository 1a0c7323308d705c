// What a machine says about which one it is.
#pragma once

#include <string>

#include "plotd/protocol/options.hpp"

namespace plotd {

struct Nameplate {
    // The name that is stored in its firmware, or an identifier that only this board has. Empty if
    // it has neither.
    std::string name;
    bool takes_name = false;

    // These can show that two machines differ, but never that they are the same one.
    Options settings;

    static void fields(auto& self, auto&& visit) {
        visit("name", self.name);
        visit("takes_name", self.takes_name);
        visit("settings", self.settings);
    }
    bool operator==(const Nameplate&) const = default;
};

}  // namespace plotd
