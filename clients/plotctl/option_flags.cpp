#include "plotd/clients/plotctl/option_flags.hpp"

#include "plotd/protocol/base/strings.hpp"

namespace plotd::cli {
namespace {

std::string value_name(const OptionSpec& spec) {
    if (spec.type == OptionType::size || spec.unit.empty()) {
        return spec.type == OptionType::size ? "WxH|NAME" : spec.describe_values();
    }
    std::string name(spec.unit);
    std::ranges::transform(name, name.begin(), [](char c) {
        return c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
    });
    return name;
}

// With a separator the flag may be repeated, and its values are joined.
CLI::Option* add_valued_flag(CLI::App& app, const std::string& flag, const std::string& help,
                             const OptionSpec& spec, std::string_view separator, Options& given) {
    const auto store = [&given, &spec, separator](const CLI::results_t& values) {
        given[std::string(spec.name)] = join(values, separator);
        return true;
    };
    CLI::Option* const option = app.add_option(flag, store, help)->type_name(value_name(spec));
    return separator.empty() ? option : option->take_all();
}

}  // namespace

void add_job_flag(CLI::App& app, const OptionSpec& spec, Options& given) {
    const std::string flag(spec.flag);
    const std::string help(spec.help);
    if (spec.type == OptionType::flag) {
        app.add_flag_callback(
            flag, [&given, &spec] { given[std::string(spec.name)] = "on"; }, help);
    } else {
        add_valued_flag(app, flag, help, spec, spec.unit.ends_with(",…") ? "," : "", given);
    }
}

CLI::Option* add_reading_flag(CLI::App& app, const OptionSpec& spec, Options& given) {
    const std::string flag = "--" + std::string(spec.name);
    const std::string help(spec.help);
    if (spec.type == OptionType::flag) {
        return app.add_flag(flag, help)->each([&given, &spec](const std::string& value) {
            given[std::string(spec.name)] = value;
        });
    }
    const std::string usual = std::string(spec.by_default).append(spec.if_unset);
    return add_valued_flag(app, flag, usual.empty() ? help : help + " Default: " + usual + '.',
                           spec, spec.repeats ? "\n" : "", given);
}

}  // namespace plotd::cli
