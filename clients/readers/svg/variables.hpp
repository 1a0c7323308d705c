// The custom properties of CSS, and var().
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "plotd/clients/readers/svg/css.hpp"
#include "plotd/protocol/budget.hpp"

namespace plotd::svg {

inline bool is_custom_property(const Declaration& declaration) {
    return declaration.name.starts_with("--");
}

bool has_variable(std::string_view value);

// Those that one element declares, and through `outer` those that it inherits. A value is worked
// out when it is first asked for, on the element that declares it.
class Variables {
public:
    // The declarations come weakest first. The budget must outlive this.
    Variables(std::span<const Declaration> declarations, std::shared_ptr<const Variables> outer,
              const Budget& budget);

    // `value` with each var() written out, or nothing if one has neither a value nor a fallback.
    // `variables` may be null. Throws Error past the budget or the nesting limit.
    static std::optional<std::string> substitute(std::string_view value,
                                                 const Variables* variables);

private:
    struct Entry {
        enum class State { declared, open, resolved };

        std::optional<std::string> value;
        State state = State::declared;
        bool is_in_cycle = false;
    };
    using OpenEntries = std::vector<Entry*>;

    static std::optional<std::string> substitute(std::string_view value, const Variables* variables,
                                                 OpenEntries& open);
    const std::string* find(std::string_view name, OpenEntries& open) const;
    const std::string* resolve(Entry& entry, OpenEntries& open) const;

    mutable std::map<std::string, Entry, std::less<>> entries_;
    std::shared_ptr<const Variables> outer_;
    const Budget& budget_;
};

}  // namespace plotd::svg
