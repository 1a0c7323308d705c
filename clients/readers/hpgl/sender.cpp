#include "plotd/clients/readers/hpgl/sender.hpp"

#include <algorithm>
#include <cctype>

namespace plotd::hpgl_reader {
namespace {

// Longer than any HTTP method, so a sender that gets this far is no browser.
constexpr std::size_t longest_opening = 65'536;

Sender sender_by_start(std::string_view text, std::initializer_list<std::string_view> signs) {
    Sender sender = Sender::plotting_program;
    for (const std::string_view sign : signs) {
        if (text.starts_with(sign)) {
            return Sender::browser;
        }
        sender = sign.starts_with(text) ? Sender::unknown : sender;
    }
    return sender;
}

// WebRTC sends STUN, which has a fixed number at byte 4, or at byte 6 if its length comes first.
Sender sender_by_stun_cookie(std::string_view opening) {
    constexpr std::string_view cookie = "\x21\x12\xa4\x42";
    if (opening.substr(0, 10).find(cookie) != std::string_view::npos) {
        return Sender::browser;
    }
    return opening.size() < 10 ? Sender::unknown : Sender::plotting_program;
}

bool can_be_in_method(char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 ||
           std::string_view("!#$%&'*+-.^_`|~").find(c) != std::string_view::npos;
}

// A request is a method, a blank and a target. The target tells, since "PD" could be a method too.
Sender sender_by_request_line(std::string_view opening) {
    opening.remove_prefix(std::min(opening.find_first_not_of("\r\n"), opening.size()));
    const std::string_view method(opening.begin(),
                                  std::ranges::find_if_not(opening, can_be_in_method));
    if (method.size() == opening.size()) {
        return Sender::unknown;
    }
    if (method.empty() || opening[method.size()] != ' ') {
        return Sender::plotting_program;
    }
    return method == "CONNECT" ? Sender::browser
                               : sender_by_start(opening.substr(method.size() + 1),
                                                 {"/", "*", "http:", "https:", "ws:", "wss:"});
}

}  // namespace

Sender sender_of(std::string_view opening) {
    if (opening.empty()) {
        return Sender::unknown;
    }
    if (opening.front() == '\x16') {
        return sender_by_start(opening, {"\x16\x03"});  // a TLS handshake, of any version
    }
    const Sender sender = static_cast<unsigned char>(opening.front()) < '\x05'
                              ? sender_by_stun_cookie(opening)
                              : sender_by_request_line(opening);
    return sender == Sender::unknown && opening.size() > longest_opening ? Sender::plotting_program
                                                                         : sender;
}

}  // namespace plotd::hpgl_reader
