// The small drawings by which an owner judges a machine that is being set up.
#pragma once

#include "plotd/client.hpp"

namespace plotd::cli {

// Both wait for the plot, and throw DaemonError unless it is done.

// A square, and an F that shows a mirrored or swapped axis.
void draw_axes_figure(Client& client, const std::string& device, bool has_margins);

// Ticks between rules, which show a pen that inks too early or too late. Each attempt is drawn
// beside the one before, until the places run out.
void draw_contact_figure(Client& client, const std::string& device, int attempt);
inline constexpr int contact_figure_places = 3;

}  // namespace plotd::cli
