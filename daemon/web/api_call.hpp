// One request to a route under /api.
#pragma once

#include "plotd/daemon/server/requests.hpp"
#include "plotd/daemon/web/console.hpp"
#include "plotd/protocol/text/json.hpp"

namespace plotd::web {

[[noreturn]] inline void refuse_route() {
    throw HttpError(404, "there is no such route");
}

template <class Record>
HttpResponse json_response(const Record& record) {
    return {200, "application/json", text::json(record) + '\n'};
}

template <class Verb>
Verb verb_named(std::string_view name,
                std::initializer_list<std::pair<std::string_view, Verb>> verbs) {
    for (const auto& [known, verb] : verbs) {
        if (known == name) {
            return verb;
        }
    }
    refuse_route();
}

struct ApiCall {
    ClientStream& client;
    JobRegistry& registry;
    const ConsoleOptions& options;
    const HttpRequest& request;
    OptionReader query{request.query};

    bool is_action() const { return request.method == "POST"; }

    // Refuses whatever in the query has not been read.
    void end_query() {
        query.text("token");
        query.refuse_unknown();
    }

    // As if it had come through the socket.
    template <class Request>
    HttpResponse carry_out(const Request& command) {
        end_query();
        HttpResponse response;
        const auto answer = [&](const Reply& reply) {
            response = std::visit([](const auto& record) { return json_response(record); }, reply);
        };
        with_status(409, [&] { Requests{client, registry, answer}.handle(command); });
        return response;
    }
};

// For /api/KIND/NAME/PART, where the part may be empty.
HttpResponse route_job(ApiCall& call, const std::string& name, const std::string& part);
HttpResponse route_device(ApiCall& call, const std::string& name, const std::string& part);

HttpResponse route_draft(ApiCall& call, const std::string& name, const std::string& part);

HttpResponse add_draft(ApiCall& call);

// Makes a dry run of the file that keeps its journal.
HttpResponse try_upload(ApiCall& call);

// The tables from which the forms are built.
HttpResponse list_options();

}  // namespace plotd::web
