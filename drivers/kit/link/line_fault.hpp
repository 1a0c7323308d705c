// Tells from the bytes that a machine sent whether the serial line is set up wrongly.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace plotd {

// A sentence or two on the likely fault and its cure. Nothing if the bytes are ordinary text.
std::optional<std::string> diagnose_line(std::string_view heard);

}  // namespace plotd
