#include "plotd/clients/readers/gcode/flow.hpp"

#include <map>

#include "plotd/clients/readers/kit/lines.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::gcode_reader {
namespace {

constexpr std::string_view loops = "loops are not followed, so their lines run once";
constexpr std::string_view conditions = "conditions and jumps are not followed, so all lines run";

// "O12", or "o<name> sub".
struct Label {
    std::string name;
    std::string verb;
};

std::optional<Label> label_of(std::string_view line) {
    line = trim(line);
    if (line.size() < 2 || (line[0] | 0x20) != 'o' || line.find_first_of("0123456789<") != 1) {
        return std::nullopt;
    }
    const std::string text = lowercase(line.substr(1));
    const std::size_t end = std::min(
        text[0] == '<' ? text.find('>') : text.find_first_not_of("0123456789"), text.size());
    const std::size_t first = std::min(text.find_first_not_of('0'), end);
    const std::size_t verb = std::min(text.find_first_not_of("> \t", end), text.size());
    return Label{
        text.substr(first, end - first),
        text.substr(verb, text.find_first_not_of("abcdefghijklmnopqrstuvwxyz", verb) - verb)};
}

class Flow {
public:
    Flow(std::string_view text, Omissions& omissions, const Budget& budget)
        : omissions_(omissions), work_(budget) {
        for_each_line(text, "", [&](std::string_view line, std::size_t number) {
            lines_.push_back(line);
            if (const auto label = label_of(line);
                label && (label->verb.empty() || label->verb == "sub")) {
                starts_.emplace(label->name, number);
            } else if (label && label->verb == "endsub") {
                ends_[label->name] = number;
            }
        });
    }

    std::size_t line() const { return line_; }

    void follow(const std::function<void(const Block&, std::size_t)>& run) {
        while (next_ < lines_.size() && !has_ended_) {
            line_ = ++next_;
            work_.add(100 + 4 * std::uint64_t{lines_[line_ - 1].size()});
            if (const std::optional<Label> label = label_of(lines_[line_ - 1])) {
                obey(*label);
                continue;
            }
            const Block block = parse_block(lines_[line_ - 1]);
            run(block, line_);
            obey(block);
        }
        note_moves_left();
    }

private:
    struct Call {
        std::size_t start;
        std::size_t back;
        double repeats;
    };

    void obey(const Label& label) {
        if (label.verb == "call") {
            call(label.name, 1);
        } else if (label.verb == "endsub" || label.verb == "return") {
            go_back();
        } else if (label.verb == "sub") {
            next_ =
                ends_.contains(label.name) ? std::max(next_, ends_.at(label.name)) : lines_.size();
        } else if (label.verb == "repeat" || label.verb == "while") {
            omissions_.add_loss(loops, line_);
        } else if (label.verb == "if") {
            omissions_.add_loss(conditions, line_);
        }
    }

    void obey(const Block& block) {
        if (block.has_m(98) && block['p']) {
            // Fanuc writes three calls of O12 as P30012.
            const auto number = static_cast<std::int64_t>(*block['p']);
            const std::int64_t count =
                starts_.contains(std::to_string(number)) ? 0 : number / 10000;
            call(std::to_string(count > 0 ? number % 10000 : number),
                 count > 0 ? static_cast<double>(count) : block['l'].value_or(1));
        } else if (block.has_m(98)) {
            omissions_.add_loss("calls of other files are left out", line_);
        } else if (block.has_m(99)) {
            go_back();
        } else if (block.has_m(97) && block['p']) {
            omissions_.add_loss("calls with M97 are left out", line_);
        } else if (!block.text.empty() && block.m_codes.empty()) {
            // Fanuc's and RepRapFirmware's words.
            const std::string text = lowercase(block.text);
            const std::string word = text.substr(0, text.find_first_of(" [{0123456789"));
            if (word == "while" || word == "if" || word == "goto") {
                omissions_.add_loss(word == "while" ? loops : conditions, line_);
            }
        }
        has_ended_ |= block.has_m(2) || block.has_m(30);
    }

    void call(const std::string& name, double repeats) {
        const auto start = starts_.find(name);
        if (start == starts_.end()) {
            throw Error(fmt::format("the subroutine {} is not in this file", quote(name)));
        }
        if (calls_.size() >= max_call_depth) {
            throw Error(
                fmt::format("its subroutines pass the nesting limit of {}", max_call_depth));
        }
        if (repeats >= 1) {
            calls_.push_back({start->second, next_, repeats});
            next_ = start->second;
        }
    }

    void go_back() {
        if (calls_.empty()) {
            has_ended_ = true;
        } else if (--calls_.back().repeats >= 1) {
            next_ = calls_.back().start;
        } else {
            next_ = calls_.back().back;
            calls_.pop_back();
        }
    }

    // What follows the end, up to the first subroutine, may be anything. Grbl runs it all the
    // same, so a move there is a loss unless it is a rapid.
    void note_moves_left() {
        bool is_feeding = false;
        for (; next_ < lines_.size() && !label_of(lines_[next_]); ++next_) {
            bool is_move = false;
            try {
                const Block block = parse_block(lines_[next_]);
                is_move = block['x'] || block['y'];
                is_feeding = block.has_motion_code() ? !block.has_g(0) : is_feeding;
            } catch (const Error&) {
                is_move = true;  // only a move can be at fault
            }
            if (is_move && is_feeding) {
                omissions_.add_loss("moves after the end of the program are left out", next_ + 1);
            } else if (is_move) {
                omissions_.add("travel after the end of the program is left out", next_ + 1);
            }
        }
    }

    Omissions& omissions_;
    Tally work_;
    std::vector<std::string_view> lines_;
    std::map<std::string, std::size_t> starts_;  // the place of the line after each label
    std::map<std::string, std::size_t> ends_;
    std::vector<Call> calls_;
    std::size_t next_ = 0;
    std::size_t line_ = 0;
    bool has_ended_ = false;
};

}  // namespace

void follow_program(std::string_view text, const std::string& name, Omissions& omissions,
                    const Budget& budget,
                    const std::function<void(const Block&, std::size_t line)>& run) {
    Flow flow(text, omissions, budget);
    try {
        flow.follow(run);
    } catch (const Error& error) {
        throw Error(fmt::format("{}:{}: {}", name, flow.line(), error.what()));
    }
}

}  // namespace plotd::gcode_reader
