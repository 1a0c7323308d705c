#include "plotd/daemon/web/access.hpp"

#include <arpa/inet.h>

#include <algorithm>

#include "plotd/daemon/server/token.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::web {
namespace {

// Any port will do, since a tunnel may change it.
std::string name_in(const std::string& host) {
    const std::size_t colon = host.rfind(':');
    const bool has_port = colon != std::string::npos &&
                          host.find_first_not_of("0123456789", colon + 1) == std::string::npos;
    const std::string name = lowercase(host.substr(0, has_port ? colon : host.size()));
    return name.starts_with('[') && name.ends_with(']') ? name.substr(1, name.size() - 2) : name;
}

bool is_address(const std::string& name) {
    in6_addr ignored{};
    return ::inet_pton(AF_INET, name.c_str(), &ignored) == 1 ||
           ::inet_pton(AF_INET6, name.c_str(), &ignored) == 1;
}

}  // namespace

bool is_loopback(const std::string& host) {
    return host == "localhost" || host == "::1" || (host.starts_with("127.") && is_address(host));
}

std::string parse_origin(std::string_view text) {
    const std::string lower = lowercase(trim(text));
    std::string_view origin = lower;
    remove_suffix(origin, "/");
    const bool is_secure = origin.starts_with("https://");
    remove_suffix(origin, is_secure ? ":443" : ":80");
    const std::string_view host =
        origin.substr(std::min<std::size_t>(origin.size(), is_secure ? 8 : 7));
    if ((!is_secure && !origin.starts_with("http://")) || host.empty() ||
        host.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_.:[]") != host.npos) {
        throw Error(quote(trim(text)) +
                    " is no origin, such as https://example.org or http://localhost:8000");
    }
    return std::string(origin);
}

bool Access::is_listed(const HttpRequest& request) const {
    return request.origin && std::ranges::count(origins, lowercase(*request.origin)) != 0;
}

void Access::check_site(const HttpRequest& request, bool admits_listed) const {
    const std::string name = name_in(request.host);
    if (!is_loopback(name) && (is_on_loopback || !is_address(name)) &&
        std::ranges::find(host_names, name) == host_names.end()) {
        throw HttpError(403, "the console does not answer to the host " + quote(name) +
                                 "; see http-hosts in the configuration");
    }
    const std::string origin = lowercase(request.origin.value_or("http://" + request.host));
    if (origin != "http://" + lowercase(request.host) &&
        origin != "https://" + lowercase(request.host) && !(admits_listed && is_listed(request))) {
        throw HttpError(403, admits_listed
                                 ? quote(origin) + " is not among the configuration's http-origins"
                                 : "requests from other sites are refused");
    }
}

void Access::check_token(const HttpRequest& request) const {
    constexpr std::string_view scheme = "bearer ";
    const auto in_query = request.query.find("token");
    const std::string given = lowercase(request.authorization).starts_with(scheme)
                                  ? request.authorization.substr(scheme.size())
                              : in_query != request.query.end() ? in_query->second
                                                                : "";
    if (!is_same_token(given, token)) {
        throw HttpError(401, "this needs the token; `plotctl console` prints a link with it");
    }
}

}  // namespace plotd::web
