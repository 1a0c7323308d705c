#include "plotd/protocol/text/reply_format.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <type_traits>

#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/text/json.hpp"

namespace plotd::text {
namespace {

// Writes one record as a line. Empty text is left out, and a list repeats its key in the singular.
class LineWriter {
public:
    template <class Record>
    static std::string write(std::string_view first_word, const Record& record) {
        LineWriter writer;
        Record::fields(record, writer);
        return fmt::format("{}{}{}\n", writer.lines_before_, first_word, writer.settings_);
    }

    void operator()(std::string_view key, const std::string& text) {
        const std::string quoted = quoted_value(text);
        const bool is_plain = quoted.size() == text.size() + 2 && text.find(' ') == text.npos;
        if (!text.empty()) {
            add(key, is_plain ? text : quoted);
        }
    }

    void operator()(std::string_view key, JobState state) { add(key, to_string(state)); }

    void operator()(std::string_view key, double number) {
        add(key, fmt::format("{}", reported(number)));
    }

    template <class Value>
    void operator()(std::string_view key, const Value& value) {
        add(key, json(value));
    }

    template <class Item>
    void operator()(std::string_view key, const std::vector<Item>& list) {
        const std::string_view singular = key.substr(0, key.size() - 1);
        for (const Item& item : list) {
            if constexpr (std::is_same_v<Item, std::string>) {
                (*this)(singular, item);
            } else if constexpr (std::is_same_v<Item, PenReport>) {
                (*this)(singular, item.to_text());  // a job's report is always one line
            } else if constexpr (std::is_same_v<Item, StopReport>) {
                (*this)("stands", in_brief(item));
            } else {
                lines_before_ += write(singular, item);
            }
        }
    }

private:
    // "NUMBER KIND DEVICE REMEDY,REMEDY"
    static std::string in_brief(const StopReport& stop) {
        std::vector<std::string> remedies(stop.remedies.size());
        std::ranges::transform(stop.remedies, remedies.begin(), &RemedyReport::name);
        return fmt::format("{} {} {} {}", stop.number, stop.kind, stop.device, join(remedies, ","));
    }

    void add(std::string_view key, std::string_view value) {
        settings_.append(" ").append(key).append("=").append(value);
    }

    std::string lines_before_;
    std::string settings_;
};

}  // namespace

std::string to_lines(const Reply& reply) {
    if (const auto* const fault = std::get_if<Fault>(&reply)) {
        const std::string job = fault->job == 0 ? "" : fmt::format(" job={}", fault->job);
        return fmt::format("error line={}{} {}\n", fault->line, job, printable(fault->message));
    }
    return std::visit([](const auto& record) { return LineWriter::write("ok", record); }, reply);
}

std::string to_json(const Reply& reply) {
    return std::visit([](const auto& record) { return json(record); }, reply) + '\n';
}

}  // namespace plotd::text
