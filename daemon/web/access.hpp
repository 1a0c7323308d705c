// Who may use the console.
#pragma once

#include "plotd/daemon/web/http.hpp"

namespace plotd::web {

bool is_loopback(const std::string& host);

struct Access {
    std::string token;
    bool is_on_loopback = true;
    std::vector<std::string> host_names;  // beside localhost, in lower case

    // Both throw HttpError. The first keeps out other sites' pages, also one whose name has been
    // pointed at this computer.
    void check_site(const HttpRequest& request) const;
    void check_token(const HttpRequest& request) const;
};

}  // namespace plotd::web
