// The route /api/options.

#include "plotd/daemon/web/api_call.hpp"
#include "plotd/drivers/table.hpp"
#include "plotd/protocol/contradictions.hpp"
#include "plotd/protocol/reading_options.hpp"

namespace plotd::web {
namespace {

using text::Json;

Json row_of(const OptionSpec& spec) {
    // In the order of OptionType.
    constexpr std::array types{"flag", "number", "whole",  "length", "speed",
                               "size", "rect",   "choice", "text"};
    const auto bound = [](double x) {
        return std::isfinite(x) ? text::as_json(x, text::Purpose::report) : Json();
    };
    return {{"name", spec.name},
            {"type", types.at(static_cast<std::size_t>(spec.type))},
            {"unit", spec.unit},
            {"least", bound(spec.range.least)},
            {"most", bound(spec.range.most)},
            {"choices", spec.choices.empty() ? Json::array() : Json(spec.choice_list())},
            {"default", spec.by_default},
            {"if_unset", spec.if_unset},
            {"when", spec.when},
            {"help", spec.help},
            {"live", spec.is_live}};
}

Json rows_of(const OptionTable& table) {
    Json rows = Json::array();
    std::ranges::transform(table, std::back_inserter(rows), row_of);
    return rows;
}

}  // namespace

HttpResponse list_options() {
    Json tables{{"job", rows_of(JobOptions::table())}, {"reading", rows_of(reading_options())}};
    for (const Contradiction& pair : contradictions()) {
        tables["contradictions"].push_back({{"stronger", pair.stronger}, {"weaker", pair.weaker}});
    }
    for (const Driver* const driver : drivers()) {
        tables[driver->name] = rows_of(driver->options());
    }
    return json_response(tables);
}

}  // namespace plotd::web
