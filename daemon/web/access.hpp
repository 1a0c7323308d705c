// Who may use the console.
#pragma once

#include "plotd/daemon/web/http.hpp"

namespace plotd::web {

bool is_loopback(const std::string& host);

// Gives it as a browser would send it. Throws Error unless it is such as https://example.org:8443.
std::string parse_origin(std::string_view text);

struct Access {
    std::string token;
    bool is_on_loopback = true;
    std::vector<std::string> host_names;  // beside localhost, in lower case

    std::vector<std::string> origins;  // of other sites, whose pages may draw

    bool is_listed(const HttpRequest& request) const;

    // Both throw HttpError. The first keeps out other sites' pages, also one whose name has been
    // pointed at this computer.
    void check_site(const HttpRequest& request, bool admits_listed) const;
    void check_token(const HttpRequest& request) const;
};

}  // namespace plotd::web
