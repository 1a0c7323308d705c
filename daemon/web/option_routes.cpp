// The route /api/options.

#include "plotd/daemon/web/api_call.hpp"
#include "plotd/drivers/table.hpp"
#include "plotd/protocol/contradictions.hpp"
#include "plotd/protocol/reading_options.hpp"

namespace plotd::web {
namespace {

struct OptionRow {
    OptionSpec spec;

    static void fields(auto& self, auto&& visit) {
        // In the order of OptionType.
        constexpr std::array types{"flag", "number", "whole",  "length", "speed",
                                   "size", "rect",   "choice", "text"};
        const OptionSpec& spec = self.spec;
        const auto finite = [](double x) {
            return std::isfinite(x) ? std::optional(x) : std::nullopt;
        };
        const std::vector<std::string_view> choices = spec.choice_list();
        visit("name", std::string(spec.name));
        visit("type", std::string(types.at(static_cast<std::size_t>(spec.type))));
        visit("unit", std::string(spec.unit));
        visit("least", finite(spec.range.least));
        visit("most", finite(spec.range.most));
        visit("choices", spec.choices.empty()
                             ? std::vector<std::string>()
                             : std::vector<std::string>(choices.begin(), choices.end()));
        visit("default", std::string(spec.by_default));
        visit("if_unset", std::string(spec.if_unset));
        visit("when", std::string(spec.when));
        visit("help", std::string(spec.help));
        visit("live", spec.is_live);
    }
};

struct ContradictionRow {
    Contradiction pair;

    static void fields(auto& self, auto&& visit) {
        visit("stronger", std::string(self.pair.stronger));
        visit("weaker", std::string(self.pair.weaker));
    }
};

struct OptionTables {
    static void fields(auto& /*self*/, auto&& visit) {
        const auto rows = [](const OptionTable& table) {
            std::vector<OptionRow> all;
            for (const OptionSpec& spec : table) {
                all.push_back({spec});
            }
            return all;
        };
        visit("job", rows(JobOptions::table()));
        visit("reading", rows(reading_options()));
        std::vector<ContradictionRow> pairs;
        for (const Contradiction& pair : contradictions()) {
            pairs.push_back({pair});
        }
        visit("contradictions", pairs);
        for (const Driver* const driver : drivers()) {
            visit(std::string(driver->name).c_str(), rows(driver->options()));
        }
    }
};

}  // namespace

HttpResponse list_options() {
    return json_response(OptionTables{});
}

}  // namespace plotd::web
