// Tells a program that plots from a browser, which any web page can send to a port on loopback.
#pragma once

#include <string_view>

namespace plotd::hpgl_reader {

enum class Sender { unknown, plotting_program, browser };

// `opening` is all that a connection has sent so far. A browser starts with an HTTP request, as it
// does for a WebSocket, or with a handshake of TLS or of WebRTC. None of these is valid HP-GL.
Sender sender_of(std::string_view opening);

}  // namespace plotd::hpgl_reader
