#include "plotd/drivers/ebb/board.hpp"

#include <fmt/format.h>

#include <charconv>

#include "plotd/protocol/base/strings.hpp"

namespace plotd::ebb {
namespace {

using namespace std::chrono_literals;

// The bits of QG's reply.
constexpr unsigned button_bit = 0x20;
constexpr unsigned dip_bit = 0x40;

Error strange_answer(std::string_view command, std::string_view line) {
    return Error{fmt::format("the board answered `{}` with {}.", command, quote(line))};
}

// Nothing unless the text is exactly so many whole numbers.
template <class Number, std::size_t Count>
std::optional<std::array<Number, Count>> numbers_in(std::string_view text, char separator,
                                                    int base = 10) {
    const std::vector<std::string_view> parts = split(text, separator);
    if (parts.size() != Count) {
        return std::nullopt;
    }
    std::array<Number, Count> numbers{};
    for (std::size_t i = 0; i < Count; ++i) {
        const char* const end = parts[i].data() + parts[i].size();
        const std::from_chars_result read = std::from_chars(parts[i].data(), end, numbers[i], base);
        if (read.ec != std::errc{} || read.ptr != end) {
            return std::nullopt;
        }
    }
    return numbers;
}

std::array<std::int32_t, 2> pair_in(std::string_view command, std::string_view line) {
    const auto pair = numbers_in<std::int32_t, 2>(line, ',');
    if (!pair) {
        throw strange_answer(command, line);
    }
    return *pair;
}

// The line ends like "Version 2.8.1". A test build has letters after the number.
std::array<int, 3> version_in(std::string_view line) {
    constexpr std::string_view label = "Version ";
    const std::size_t at = line.find(label);
    const std::string_view rest =
        at == std::string_view::npos ? std::string_view() : line.substr(at + label.size());
    const auto version =
        numbers_in<int, 3>(rest.substr(0, rest.find_first_not_of("0123456789.")), '.');
    if (!version) {
        throw strange_answer("V", line);
    }
    return *version;
}

// The second form is that of firmware 3's new reply mode.
bool is_version_line(std::string_view line) {
    return line.starts_with("EBB") || line.starts_with("V,EBB");
}

}  // namespace

Task<> Board::connect() {
    const std::string line = co_await await_version();
    version_ = version_in(line);
    // Before this version, the board cannot tell its step count or whether a move is waiting.
    if (version_ < Version{2, 4, 4}) {
        throw Error(fmt::format(
            "the board's firmware {}.{}.{} is too old. Update it to version 2.4.4 or later.",
            version_[0], version_[1], version_[2]));
    }
    co_await restore_replies();
    co_await await_standstill();
    if (has_firmware_3()) {
        co_await command("CU,4,1");   // one move waits, which is what proves progress
        co_await command("CU,50,1");  // a move switches the motors on
        co_await command("CU,51,0");  // no pin is a limit switch, which would drop moves
        co_await command("CU,61,0");  // the motors stay on during a pause
    }
}

// Replies to an earlier host may still arrive. That host may also have left half a command, which
// spoils the first attempt.
Task<std::string> Board::await_version() {
    for (int attempt = 0; attempt < 2; ++attempt) {
        io_.send("V\r");
        const Time deadline = io_.now() + timeout_ / 2;
        bool has_ended_checksums = false;
        while (io_.now() < deadline) {
            const std::optional<std::string> line = co_await io_.line_by(deadline);
            if (line && is_version_line(*line)) {
                co_return *line;
            }
            if (line && line->find("No checksum") != std::string::npos &&
                !std::exchange(has_ended_checksums, true)) {
                io_.send("CU,54,0,119\rV\r");  // the last number is the command's own checksum
            }
        }
    }
    throw io_.silence();
}

// Another program may have switched OK off, or the new reply mode on. That mode answers with the
// command's name, and the command that ends the mode gets a reply that is a mix of both modes.
Task<> Board::restore_replies() {
    std::vector<std::string> commands{"CU,1,1"};
    if (has_firmware_3()) {
        commands.emplace_back("CU,10,0");
    }
    for (const std::string& text : commands) {
        io_.send(text + '\r');
        std::string line = co_await answer_to(text);
        if (is_version_line(line)) {  // a busy board answers both tries, late
            line = co_await answer_to(text);
        }
        if (line != "OK" && line != "CU" && line != "CUOK") {
            throw strange_answer(text, line);
        }
    }
}

Task<std::string> Board::answer_to(std::string_view text) {
    const std::string line = co_await io_.line(timeout_);
    if (line.starts_with('!')) {
        throw Error(fmt::format("the board refused `{}`: {}.", text, quote(line)));
    }
    co_return line;
}

Task<> Board::await_ok(std::string_view text) {
    const std::string line = co_await answer_to(text);
    if (line != "OK") {
        throw strange_answer(text, line);
    }
}

Task<> Board::command(std::string text) {
    io_.send(text + '\r');
    co_await await_ok(text);
}

Task<> Board::commands(std::vector<std::string> texts) {
    for (const std::string& text : texts) {
        io_.send(text + '\r');
    }
    for (const std::string& text : texts) {
        co_await await_ok(text);
    }
}

Task<std::string> Board::query(std::string text) {
    io_.send(text + '\r');
    const std::string answer = co_await answer_to(text);
    co_await await_ok(text);
    co_return answer;
}

// A board without a name sends an empty line, which is not seen here, and then its OK.
Task<std::optional<std::string>> Board::read_name() {
    if (version_ < Version{2, 5, 5}) {
        co_return std::nullopt;
    }
    io_.send("QT\r");
    const std::string name = co_await answer_to("QT");
    if (name == "OK") {
        co_return "";
    }
    co_await await_ok("QT");
    co_return name;
}

// QM has no OK. The polls are counted and not timed, as the daemon may stall between two.
Task<> Board::await_standstill() {
    constexpr Duration interval = 5ms;
    for (auto polls = 10 * timeout_ / interval; polls > 0; --polls) {
        io_.send("QM\r");
        const std::string motion = co_await answer_to("QM");
        if (motion == "QM,0,0,0,0") {
            co_return;
        }
        if (!motion.starts_with("QM,")) {
            throw strange_answer("QM", motion);
        }
        co_await io_.sleep(interval);
    }
    throw Error("the board does not come to a stand.");
}

Task<MachinePoint> Board::read_steps() {
    const std::string reply = co_await query("QS");
    const std::array<std::int32_t, 2> steps = pair_in("QS", reply);
    co_return MachinePoint{steps[0], steps[1]};
}

// QG has no OK. It makes the board forget a press of the button, so the press is kept here.
Task<unsigned> Board::read_status() {
    io_.send("QG\r");
    const std::string reply = co_await answer_to("QG");
    const auto status = numbers_in<unsigned, 1>(reply, ',', 16);
    if (!status) {
        throw strange_answer("QG", reply);
    }
    was_button_pressed_ = was_button_pressed_ || (status->front() & button_bit) != 0;
    co_return status->front();
}

Task<bool> Board::take_button_press() {
    const std::string reply = co_await query("QB");
    if (reply != "0" && reply != "1") {
        throw strange_answer("QB", reply);
    }
    co_return std::exchange(was_button_pressed_, false) || reply == "1";
}

// On firmware 2, the bit for a dip is the level of a spare pin.
Task<Board::Supply> Board::read_supply() {
    const std::string reply = co_await query("QC");
    Supply supply{pair_in("QC", reply)[1]};
    if (has_firmware_3()) {
        const unsigned status = co_await read_status();
        supply.has_dipped = (status & dip_bit) != 0;
    }
    co_return supply;
}

Task<> Board::watch_for_dips(std::int64_t reading) {
    if (has_firmware_3()) {
        co_await command(fmt::format("CU,60,{}", reading));
    }
}

Task<std::optional<bool>> Board::holds_sixteenth_steps() {
    if (version_ < Version{2, 8, 0}) {
        co_return std::nullopt;
    }
    const std::string reply = co_await query("QE");
    const std::array<std::int32_t, 2> modes = pair_in("QE", reply);
    co_return modes[0] == 16 && modes[1] == 16;
}

}  // namespace plotd::ebb
