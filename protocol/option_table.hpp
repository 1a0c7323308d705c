// Describes each option of a job or a driver once. Parsing, error messages, help and the manual's
// tables all come from these descriptions.
#pragma once

#include <limits>
#include <vector>

#include "plotd/protocol/geometry/points.hpp"
#include "plotd/protocol/options.hpp"

namespace plotd {

enum class OptionType {
    flag,  // on or off
    number,
    whole,
    length,  // may carry a unit, such as 2cm
    speed,   // likewise, such as 600mm/min
    size,
    rect,
    choice,
    text,
};

struct OptionSpec {
    struct Range {
        double least = -std::numeric_limits<double>::infinity();
        double most = std::numeric_limits<double>::infinity();
    };

    std::string_view name;
    OptionType type;
    std::string_view unit;  // for text, what to call the value in the help
    Range range;
    std::string_view choices;     // with | between them
    std::string_view by_default;  // as a user would write it
    std::string_view if_unset;    // in words, where the default is no fixed value
    std::string_view when;        // KEY=VALUE, if the row holds only with that other option
    std::string_view flag;        // plotctl's own flag for it, with any other spellings
    std::string_view help;        // one sentence
    bool is_live = false;         // a device's option that may be changed while a job is under way
    std::string_view replaces;    // another option for the same thing
    std::string_view needs;       // of a reading option: a format's name, or one of its abilities
    bool is_local = false;        // a reading option that the console neither offers nor accepts
    bool repeats = false;         // a reading option that may be given several times

    std::vector<std::string_view> choice_list() const;

    // Throws Error if the value is outside `range`.
    void check_range(double value) const;

    // Such as "0.01 to 10 mm", "WxH" or "cut, hold".
    std::string describe_values() const;
};

// An option may have several rows. The first whose `when` holds is used.
using OptionTable = std::vector<OptionSpec>;

OptionTable operator+(OptionTable first, const OptionTable& second);

// A paragraph for each row, for a terminal.
std::string help_text(const OptionTable& table);

// Reads options as their table describes them. A bad value throws OptionError. A name that is not
// in the table is the programmer's mistake, and throws std::logic_error.
class TableReader {
public:
    // The table must outlive this.
    TableReader(const OptionTable& table, Options options)
        : table_(table), given_(std::move(options)), reader_(given_) {}

    // The given value, or else the default, or else nothing. T is bool, double, Size, Rect, or
    // std::string for text and for a choice.
    template <class T>
    std::optional<T> find(std::string_view name);

    // For an option that has a default.
    template <class T>
    T get(std::string_view name) {
        return find<T>(name).value();
    }

    // The index of the chosen word. The table lists the choices in the order of the enumerators.
    template <class Index = std::size_t>
    Index choice(std::string_view name) {
        return static_cast<Index>(index_of(*row(name), get<std::string>(name)));
    }

    bool is(std::string_view name, std::string_view word) { return get<std::string>(name) == word; }

    // For text with a grammar of its own. An Error from `read` is blamed on the option.
    template <class Read>
    auto parse(std::string_view name, Read read) -> std::optional<decltype(read(name))> {
        const OptionSpec* const spec = row(name);
        if (spec != nullptr) {
            reader_.text(name);
        }
        const std::optional<std::string> text = spec != nullptr ? text_of(*spec) : std::nullopt;
        try {
            return text ? std::optional(read(*text)) : std::nullopt;
        } catch (const Error& error) {
            throw OptionError(name, error.what());
        }
    }

    // Adds a value for each option that was not given. refuse_unknown() ignores these.
    void add_presets(const Options& presets) { given_.insert(presets.begin(), presets.end()); }

    bool is_given(std::string_view name) const { return given_.contains(name); }

    // The row of each option that has been read, with the value that was given, preset or default.
    std::vector<std::pair<const OptionSpec*, std::optional<std::string>>> values_read();

    // Throws for the first option that was given and never read.
    void refuse_unknown() const { reader_.refuse_unknown(); }
    bool was_read(std::string_view name) const { return reader_.was_asked_for(name); }

private:
    // Null if no row's `when` holds.
    const OptionSpec* row(std::string_view name);

    std::optional<std::string> text_of(const OptionSpec& spec) const;
    static std::size_t index_of(const OptionSpec& spec, std::string_view word);

    const OptionTable& table_;
    Options given_;
    OptionReader reader_;
};

}  // namespace plotd
