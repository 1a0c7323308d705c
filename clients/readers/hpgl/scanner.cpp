#include "plotd/clients/readers/hpgl/scanner.hpp"

#include <fmt/format.h>

#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/base/units.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd::hpgl_reader {
namespace {

constexpr int escape = 0x1b;
constexpr double largest_number = 1 << 30;

bool is_among(int byte, std::string_view bytes) {
    return byte >= 0 && bytes.find(static_cast<char>(byte)) != std::string_view::npos;
}

bool is_alphabetic(int byte) {
    return (byte | 0x20) >= 'a' && (byte | 0x20) <= 'z';
}

bool is_decimal(int byte) {
    return byte >= '0' && byte <= '9';
}

}  // namespace

bool Scanner::has_bytes(std::size_t count) {
    while (buffer_.size() - next_ < count && !has_ended_) {
        buffer_.erase(0, std::exchange(next_, 0));
        const std::size_t known = buffer_.size();
        buffer_.resize(known + 16384);
        buffer_.resize(known + source_(std::span(buffer_).subspan(known)));
        has_ended_ = buffer_.size() == known;
    }
    return buffer_.size() - next_ >= count;
}

int Scanner::peek_raw(std::size_t ahead) {
    return has_bytes(ahead + 1) ? static_cast<unsigned char>(buffer_[next_ + ahead]) : end_of_input;
}

int Scanner::take_raw() {
    const int byte = peek_raw();
    if (byte != end_of_input) {
        ++next_;
        if (byte == '\n') {
            ++line_;
        }
        if (++offset_ - instruction_offset_ > max_input_bytes / 4) {
            throw Error(
                fmt::format("one instruction passes the limit of {} bytes", max_input_bytes / 4));
        }
    }
    return byte;
}

// Device control may stand anywhere, even inside a number.
int Scanner::peek() {
    while (peek_raw() == escape && peek_raw(1) == '.') {
        read_device_control();
    }
    return peek_raw();
}

int Scanner::take() {
    peek();
    return take_raw();
}

void Scanner::read_device_control() {
    take_raw();
    take_raw();
    const int letter = take_raw();
    std::vector<int> parameters{-1};
    if (is_among(letter, "@HIMNPQST")) {
        while (is_decimal(peek_raw()) || is_among(peek_raw(), "; ")) {
            const int byte = take_raw();
            if (byte == ';' && parameters.size() < 16) {
                parameters.push_back(-1);
            } else if (is_decimal(byte)) {
                parameters.back() = std::clamp(parameters.back(), 0, 99'999) * 10 + byte - '0';
            }
        }
        if (peek_raw() == ':') {
            take_raw();
        }
    }
    if (control_) {
        control_(static_cast<char>(letter), parameters);
    }
}

// After the escape itself.
std::optional<Instruction> Scanner::read_escape() {
    const int kind = take_raw();
    if (kind == 'E') {
        return Instruction{"IN"};
    }
    if (kind < '!' || kind > '/') {
        return std::nullopt;
    }
    std::size_t count = 0;
    int byte = take_raw();
    const bool is_raster = kind == '*' && byte == 'b';
    for (; byte != end_of_input && (byte < '@' || byte > '^'); byte = take_raw()) {
        count = is_decimal(byte) ? std::min(count, max_input_bytes) * 10 + byte - '0' : 0;
    }
    printed_pcl_ += is_raster && byte == 'W' ? count : 0;
    for (; byte == 'W' && count > 0 && take_raw() != end_of_input; --count) {
    }
    if (kind != '%') {
        return std::nullopt;
    }
    is_in_pcl_ = byte == 'A';
    return byte == 'B' ? std::optional(Instruction{"BP"}) : std::nullopt;
}

std::optional<Instruction> Scanner::next() {
    has_ended_ = false;
    while (peek() != end_of_input) {
        instruction_line_ = line_;
        instruction_offset_ = offset_;
        const int first = take();
        if (first == escape) {
            if (std::optional<Instruction> implied = read_escape()) {
                return implied;
            }
        } else if (first == '@' && peek_raw() == 'P') {  // a line of PJL
            while (peek_raw() != end_of_input && peek_raw() != escape && take_raw() != '\n') {
            }
        } else if (is_in_pcl_ || !is_alphabetic(first)) {
            if (first > ' ' && !is_among(first, ";,:")) {
                ++(is_in_pcl_ ? printed_pcl_ : stray_bytes_);
            }
        } else if (peek() == end_of_input) {
            throw Error("it ends in the middle of an instruction's name");
        } else if (!is_alphabetic(peek())) {
            ++stray_bytes_;
        } else {
            return read_instruction(first);
        }
    }
    return std::nullopt;
}

Instruction Scanner::read_instruction(int first) {
    Instruction instruction{{static_cast<char>(first & ~0x20), static_cast<char>(take() & ~0x20)}};
    const std::string& name = instruction.name;
    if (name == "LB" || name == "BL" || name == "PE") {
        read_text(instruction, name == "PE" ? ';' : terminator_);
        return instruction;
    }
    if ((name == "DT" || name == "SM") && peek() != ';' && peek() != end_of_input) {
        instruction.text = static_cast<char>(take());
    }
    if (name.front() != 'O') {  // a query may have nothing after it until it is answered
        read_numbers(instruction);
    }
    return instruction;
}

void Scanner::read_text(Instruction& instruction, char end) {
    for (int byte = take(); byte != static_cast<unsigned char>(end); byte = take()) {
        if (byte == end_of_input) {
            throw Error(
                fmt::format("it ends inside {}, which has no terminator", instruction.name));
        }
        instruction.text += static_cast<char>(byte);
    }
}

void Scanner::read_numbers(Instruction& instruction) {
    int last = 0;
    for (int byte = peek(); byte != escape && !is_alphabetic(byte); byte = peek()) {
        if (byte == end_of_input) {
            if (last == ',' || (last == '0' && uses_semicolons_ && instruction.name != "SP")) {
                throw Error(
                    fmt::format("it ends inside {}, which has no semicolon", instruction.name));
            }
            return;
        }
        if (is_decimal(byte) || is_among(byte, "+-.")) {
            instruction.numbers.push_back(read_number());
            last = '0';
            continue;
        }
        last = take();
        if (last == '"') {
            Instruction comment{instruction.name};
            read_text(comment, '"');
        } else if (last == ';') {
            uses_semicolons_ = true;
            return;
        } else if (last > ' ' && !is_among(last, ",:")) {
            ++stray_bytes_;
        }
    }
}

double Scanner::read_number() {
    std::string digits(1, static_cast<char>(take()));
    for (bool has_point = digits == ".";
         is_decimal(peek()) || (peek() == '.' && !std::exchange(has_point, true));) {
        digits += static_cast<char>(take());
    }
    const double number =
        digits.find_first_of("0123456789") == std::string::npos ? 0 : parse_number(digits);
    if (std::abs(number) > largest_number) {
        throw Error(fmt::format("{} is beyond HP-GL's range of 2^30", quote(digits)));
    }
    return number;
}

}  // namespace plotd::hpgl_reader
