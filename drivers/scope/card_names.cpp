#include "plotd/drivers/scope/card_names.hpp"

#include "plotd/protocol/base/strings.hpp"

namespace plotd::scope {
namespace {

constexpr std::string_view alsa_address = " (hw:";

// M stays, as it tells the outputs of one card apart.
std::string without_card_number(std::string name) {
    if (const std::size_t start = name.rfind(alsa_address); start != std::string::npos) {
        name.erase(start, name.find(',', start) - start);
    }
    return name;
}

}  // namespace

std::vector<std::size_t> cards_called(const std::string& wanted,
                                      const std::vector<std::string>& names) {
    std::vector<std::size_t> containing;
    std::vector<std::size_t> renumbered;
    for (std::size_t i = 0; i < names.size(); ++i) {
        if (names[i] == wanted) {
            return {i};
        }
        if (lowercase(names[i]).find(lowercase(wanted)) != std::string::npos) {
            containing.push_back(i);
        } else if (without_card_number(names[i]) == without_card_number(wanted)) {
            renumbered.push_back(i);
        }
    }
    return containing.empty() ? renumbered : containing;
}

std::string lasting_card_name(const std::string& name, const std::vector<std::string>& names) {
    const std::string shorter = name.substr(0, name.rfind(alsa_address));
    const std::vector<std::size_t> cards = cards_called(shorter, names);
    return cards.size() == 1 && names[cards.front()] == name ? shorter : name;
}

}  // namespace plotd::scope
