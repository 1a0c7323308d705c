#include "plotd/protocol/contradictions.hpp"

#include <fmt/format.h>

#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/base/units.hpp"

namespace plotd {
namespace {

std::vector<Contradiction> list_contradictions() {
    std::vector<Contradiction> all{
        {"fit=on", "scale", "which chooses the scale itself"},
        {"fit=on", "centre=off", "which centres the drawing"},
        {"margin>0", "centre=off", "which centres the drawing"},
        {"landscape=on", "page=*-portrait", "which makes the page wide"},
        {"pen-order", "keep-order=on", "which puts the pens in another order"},
        {"optimize=on", "keep-order=on", "which works pen by pen"},
        {"retrace>0", "join=off", "which needs that step"},
        {"retrace>0", "sort=off", "which needs that step"},
        {"fill=hatch", "hatch=off", "which hatches on every device"},
        {"z-down", "pen-down", "which also says when the pen is down"},
        {"eye", "azimuth", "which also says where to look from"},
        {"eye", "elevation", "which also says where to look from"},
    };
    for (const char* shortcut : {"bridge>0", "retrace>0", "seams=random"}) {
        all.push_back({shortcut, "optimize=off", "which optimises"});
        all.push_back({shortcut, "keep-order=on", "which optimises, and so works pen by pen"});
    }
    for (const char* fill : {"fill=none", "fill=outline"}) {
        for (const char* hatching :
             {"hatch=on", "hatch-angle", "hatch-spacing", "hatch-cross=on", "hatch-zigzag=off"}) {
            all.push_back({fill, hatching, "which leaves nothing to hatch"});
        }
    }
    return all;
}

bool side_holds(std::string_view side, const Options& options) {
    const std::string_view key = key_of(side);
    const auto given = options.find(key);
    if (given == options.end() || key == side) {
        return given != options.end();
    }
    OptionReader reader({*given});
    const std::string_view wanted = side.substr(key.size() + 1);
    if (side[key.size()] == '>') {
        return reader.get(key, parse_length) > parse_number(wanted);
    }
    if (wanted == "on" || wanted == "off") {
        return reader.flag(key) == parse_flag(wanted);
    }
    const std::string value = lowercase(given->second);
    return wanted.starts_with('*') ? value.ends_with(wanted.substr(1)) : value == wanted;
}

bool both_hold(const Contradiction& pair, const Options& options) {
    return side_holds(pair.stronger, options) && side_holds(pair.weaker, options);
}

}  // namespace

const std::vector<Contradiction>& contradictions() {
    static const std::vector<Contradiction> all = list_contradictions();
    return all;
}

std::string_view key_of(std::string_view side) {
    return side.substr(0, side.find_first_of("=>"));
}

void refuse_contradictions(const Options& options) {
    const auto setting = [&](std::string_view side) {
        const auto& [key, value] = *options.find(key_of(side));
        return quote(key + '=' + value);
    };
    for (const Contradiction& pair : contradictions()) {
        if (both_hold(pair, options)) {
            throw OptionError(
                key_of(pair.weaker),
                fmt::format("{} contradicts {}, {}. Leave one of them out.", setting(pair.weaker),
                            setting(pair.stronger), pair.reason));
        }
    }
}

void overrule(Options& options, const Options& changes) {
    for (const Contradiction& pair : contradictions()) {
        for (const auto& [change, earlier] :
             {std::pair{pair.stronger, pair.weaker}, {pair.weaker, pair.stronger}}) {
            if (side_holds(change, changes) && side_holds(earlier, options)) {
                options.erase(std::string(key_of(earlier)));
            }
        }
    }
    for (const auto& [key, value] : changes) {
        options[key] = value;
    }
}

void drop_weaker(Options& options) {
    for (const Contradiction& pair : contradictions()) {
        if (both_hold(pair, options)) {
            options.erase(std::string(key_of(pair.weaker)));
        }
    }
}

}  // namespace plotd
