// Sound cards' names. ALSA's end in "(hw:N,M)", where N changes when the cards are renumbered.
#pragma once

#include <string>
#include <vector>

namespace plotd::scope {

// The places in `names` of the cards that `wanted` may mean. That is the card of exactly that name;
// else those whose names contain it; else those that differ from it only in their card's number.
std::vector<std::size_t> cards_called(const std::string& wanted,
                                      const std::vector<std::string>& names);

// `name` without its "(hw:N,M)", unless that is needed to tell it from the other `names`.
std::string lasting_card_name(const std::string& name, const std::vector<std::string>& names);

}  // namespace plotd::scope
