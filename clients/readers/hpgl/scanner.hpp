// Cuts HP-GL into instructions, and passes over the escape sequences and PCL around it.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "plotd/protocol/base/read_buffer.hpp"

namespace plotd::hpgl_reader {

struct Instruction {
    std::string name;  // two capitals
    std::vector<double> numbers;
    std::string text;  // of LB, BL and PE; the character of DT and SM

    double number(std::size_t index, double otherwise = 0) const {
        return index < numbers.size() ? numbers[index] : otherwise;
    }
};

// It never waits for a byte that it does not need, so a query can be answered before more is sent.
class Scanner {
public:
    // Gets the letter and the parameters of each ESC . sequence. One that is left empty is −1.
    using DeviceControl = std::function<void(char, const std::vector<int>&)>;

    explicit Scanner(ByteSource source, DeviceControl control = {})
        : source_(std::move(source)), control_(std::move(control)) {}

    // Nothing where the source gives no more; it may be asked again later. Throws Error for an
    // instruction that is cut short. A PCL reset comes as IN, and the switch to HP-GL/2 as BP.
    std::optional<Instruction> next();

    void set_label_terminator(char terminator) { terminator_ = terminator; }

    // Where the last instruction began.
    std::size_t line() const { return instruction_line_; }
    std::size_t offset() const { return instruction_offset_; }

    // The bytes that were not HP-GL, since the last call.
    std::size_t take_stray_bytes() { return std::exchange(stray_bytes_, 0); }

    // The bytes of PCL's text and raster graphics since the last call. A printer would show them.
    std::size_t take_printed_pcl() { return std::exchange(printed_pcl_, 0); }

private:
    static constexpr int end_of_input = -1;

    bool has_bytes(std::size_t count);
    int peek_raw(std::size_t ahead = 0);
    int take_raw();
    int peek();
    int take();

    void read_device_control();
    std::optional<Instruction> read_escape();
    Instruction read_instruction(int first);
    void read_text(Instruction& instruction, char end);
    void read_numbers(Instruction& instruction);
    double read_number();

    ByteSource source_;
    DeviceControl control_;
    std::string buffer_;
    std::size_t next_ = 0;
    bool has_ended_ = false;

    std::size_t line_ = 1;
    std::size_t offset_ = 0;
    std::size_t instruction_line_ = 1;
    std::size_t instruction_offset_ = 0;
    std::size_t stray_bytes_ = 0;
    std::size_t printed_pcl_ = 0;
    char terminator_ = '\x03';
    bool is_in_pcl_ = false;
    bool uses_semicolons_ = false;
};

}  // namespace plotd::hpgl_reader
