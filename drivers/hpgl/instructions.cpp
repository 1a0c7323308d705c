#include "plotd/drivers/hpgl/instructions.hpp"

#include <fmt/format.h>

#include "plotd/protocol/base/decimal.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::hpgl {
namespace {

// With its semicolon and line feed an instruction fits the 7440A's 60 bytes.
constexpr std::size_t longest_instruction = 56;

constexpr double lowest_speed = 3.8;
constexpr double highest_speed = 1270;  // VS is a decimal below 128 cm/s

}  // namespace

void Instructions::start_job(const Sheet& sheet) {
    put("IN");
    if (const std::optional<std::size_t> select = sheet.paper().select) {
        put(fmt::format("PS{}", *select));
    }
    put("PA");
    set_force();
}

void Instructions::set_force() {
    if (std::exchange(force_, settings_.force) != settings_.force) {
        put("FS" + (force_ ? decimal(*force_) : ""));
    }
}

void Instructions::select_pen(const Pen& pen) {
    const std::uint32_t stall = settings_.carousel().stall_of(pen.number);
    // On a machine, the operator has been asked to put this pen in its stall.
    if (stall != pen.number && !settings_.link) {
        missing_pens_.insert(pen.number);
    }
    if (stall != std::exchange(stall_, stall)) {
        put(fmt::format("SP{}", stall));
    }
    set_speed(pen.speed ? pen.speed : settings_.speed);
    set_force();
}

// Without VS the plotter is at its fastest: on a 7475A any value also quarters the acceleration.
void Instructions::set_speed(std::optional<double> speed) {
    if (speed) {
        const double possible =
            std::clamp(*speed, lowest_speed, settings_.profile.top_speed.value_or(highest_speed));
        limited_speed_ |= possible != *speed;
        speed = possible;
    }
    if (speed != std::exchange(speed_, speed)) {
        put("VS" + (speed ? decimal(*speed / 10) : ""));
    }
}

void Instructions::put_pen_away() {
    put("PU");
    put("SP0");
    stall_ = 0;
}

void Instructions::end_job() {
    put_pen_away();
    if (settings_.profile.feeds_paper) {
        put("PG");
    }
}

void Instructions::add_point(std::string_view mnemonic, MachinePoint point) {
    std::array<char, 2 * longest_decimal> text;
    char* end = std::to_chars(text.data(), text.data() + longest_decimal - 1, point.x).ptr;
    *end++ = ',';
    end = std::to_chars(end, text.data() + text.size(), point.y).ptr;
    const auto length = static_cast<std::size_t>(end - text.data());
    if (open_ != mnemonic || open_length_ + 1 + length > longest_instruction) {
        start(mnemonic);
    } else if (open_length_ > mnemonic.size()) {
        out_ += ',';
        ++open_length_;
    }
    out_.append(text.data(), length);
    open_length_ += length;
}

void Instructions::start(std::string_view mnemonic) {
    end_instruction();
    out_ += mnemonic;
    open_ = mnemonic;
    open_length_ = mnemonic.size();
}

void Instructions::put(std::string_view instruction) {
    if (open_ != instruction || open_length_ != instruction.size()) {
        start(instruction);
    }
    end_instruction();
}

void Instructions::end_instruction() {
    if (!open_.empty()) {
        out_ += terminator_;
        open_ = {};
    }
}

std::vector<std::string> Instructions::warnings() const {
    const Profile& profile = settings_.profile;
    std::vector<std::string> substitutions;
    substitutions.reserve(missing_pens_.size());
    for (const std::uint32_t pen : missing_pens_) {
        substitutions.push_back(
            fmt::format("pen {} is drawn with pen {}", pen, settings_.carousel().stall_of(pen)));
    }
    std::vector<std::string> warnings;
    if (!substitutions.empty()) {
        warnings.push_back(fmt::format("the {} has no pen above {}, so {}", profile.name,
                                       profile.pens, join(substitutions)));
    }
    if (limited_speed_) {
        warnings.push_back(fmt::format("the {} draws at {} to {} mm/s, so a speed was changed",
                                       profile.name, lowest_speed,
                                       profile.top_speed.value_or(highest_speed)));
    }
    return warnings;
}

}  // namespace plotd::hpgl
