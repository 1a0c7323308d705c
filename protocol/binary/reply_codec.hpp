// Replies to and from their Protobuf messages.
#pragma once

#include <string>
#include <string_view>

#include "plotd/protocol/reply.hpp"

namespace plotd::binary {

// One framed message.
std::string encode_reply(const Reply& reply);

// Takes the message without its frame. Throws Error if it is no reply that this version knows.
Reply decode_reply(std::string_view message);

}  // namespace plotd::binary
