#include "chip.hpp"

#include <avr_adc.h>
#include <avr_eeprom.h>
#include <avr_ioport.h>
#include <avr_uart.h>
#include <sim_avr.h>
#include <sim_hex.h>

#include <cstdarg>
#include <cstdio>
#include <span>
#include <stdexcept>
#include <utility>

namespace runner {
namespace {

constexpr std::uint64_t microseconds_per_second = 1'000'000;
constexpr std::uint32_t supply_millivolts = 5000;

// These are the same on the ATmega328P and the ATmega2560.
constexpr avr_io_addr_t timsk0_address = 0x6e;
constexpr std::size_t ocr1a_address = 0x88;
constexpr std::size_t ucsr0b_address = 0xc1;

// simavr's own logger writes to standard output, which carries the record.
void log_errors(avr_t* /*avr*/, int level, const char* format, va_list arguments) {
    if (level <= LOG_ERROR) {
        std::vfprintf(stderr, format, arguments);
    }
}

}  // namespace

void Chip::Terminate::operator()(avr_t* avr) const {
    avr_terminate(avr);
}

Chip::Chip(const Wiring& wiring, const std::string& firmware, std::vector<std::uint8_t> eeprom) {
    avr_global_logger_set(log_errors);
    avr_.reset(avr_make_mcu_by_name(wiring.chip.c_str()));
    if (!avr_) {
        throw std::runtime_error("simavr has no chip called " + wiring.chip);
    }
    avr_init(avr_.get());
    avr_->frequency = wiring.hertz;
    avr_->vcc = avr_->avcc = avr_->aref = supply_millivolts;
    avr_->sleep = [](avr_t*, avr_cycle_count_t) {};  // a sleeping chip takes no real time
    // A real timer that counts up to 0 interrupts at once, which is how Grbl's first step begins.
    // simavr never runs such a timer, so it is given a short period instead.
    avr_->data[ocr1a_address] = 0xff;
    load(firmware);
    if (!eeprom.empty()) {
        avr_eeprom_desc_t contents{eeprom.data(), 0, static_cast<std::uint32_t>(eeprom.size())};
        avr_ioctl(avr_.get(), AVR_IOCTL_EEPROM_SET, &contents);
    }
    for (const AnalogInput& input : wiring.analog_inputs) {
        avr_raise_irq(line(AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_ADC0 + input.number), input.millivolts);
    }
    connect_serial_port();
    keep_masked_ticks();
}

void Chip::load(const std::string& firmware) {
    ihex_chunk_p chunks = nullptr;
    const int count = read_ihex_chunks(firmware.c_str(), &chunks);
    if (count <= 0) {
        throw std::runtime_error("cannot read " + firmware + " as Intel HEX");
    }
    for (const ihex_chunk_t& chunk : std::span(chunks, static_cast<std::size_t>(count))) {
        if (chunk.baseaddr + chunk.size > avr_->flashend + 1) {
            throw std::runtime_error(firmware + " does not fit in this chip");
        }
        avr_loadcode(avr_.get(), chunk.data, chunk.size, chunk.baseaddr);
    }
    avr_->codeend = avr_->flashend;
}

void Chip::connect_serial_port() {
    // Unlike a real chip, simavr starts with the transmitter on, and marks it busy for good when
    // Arduino's start-up code turns it off. Marlin would wait for ever to send its first byte.
    avr_->data[ucsr0b_address] = 0;
    std::uint32_t flags = 0;  // by default simavr prints the bytes, and sleeps when it is polled
    avr_ioctl(avr_.get(), AVR_IOCTL_UART_SET_FLAGS('0'), &flags);
    const std::uint32_t port = AVR_IOCTL_UART_GETIRQ('0');
    listen(line(port, UART_IRQ_OUTPUT),
           [this](std::uint32_t byte) { sent_ += static_cast<char>(byte); });
    // These two guard simavr's own queue. The firmware's buffer can overflow, as on a real board.
    listen(line(port, UART_IRQ_OUT_XON), [this](std::uint32_t) { can_receive_ = true; });
    listen(line(port, UART_IRQ_OUT_XOFF),
           [this](std::uint32_t is_full) { can_receive_ = is_full == 0; });
}

// A real timer's interrupt waits while it is masked, but simavr forgets it. Marlin masks its
// millisecond tick during each step, and would be late to see a switch.
void Chip::keep_masked_ticks() {
    const auto raise_waiting = [this](std::uint32_t) {
        for (avr_int_vector_t* vector :
             std::span(avr_->interrupts.vector).first(avr_->interrupts.vector_count)) {
            if (vector->enable.reg == timsk0_address &&
                avr_regbit_get(avr_.get(), vector->enable) != 0 &&
                avr_regbit_get(avr_.get(), vector->raised) != 0) {
                avr_raise_interrupt(avr_.get(), vector);
            }
        }
    };
    listen(avr_iomem_getirq(avr_.get(), timsk0_address, nullptr, AVR_IOMEM_IRQ_ALL), raise_waiting);
}

void Chip::feed_serial_port() {
    while (can_receive_ && !incoming_.empty()) {
        avr_raise_irq(line(AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_INPUT),
                      static_cast<unsigned char>(incoming_.front()));
        incoming_.pop_front();
    }
}

void Chip::run_for(std::uint64_t microseconds) {
    const std::uint64_t end =
        avr_->cycle + microseconds * avr_->frequency / microseconds_per_second;
    while (avr_->cycle < end) {
        feed_serial_port();
        const int state = avr_run(avr_.get());
        if (state == cpu_Done || state == cpu_Crashed) {
            throw std::runtime_error("the firmware has crashed or halted");
        }
    }
}

std::uint64_t Chip::microseconds() const {
    return avr_->cycle * microseconds_per_second / avr_->frequency;
}

std::vector<std::uint8_t> Chip::eeprom() const {
    std::vector<std::uint8_t> bytes(avr_->e2end + 1);
    avr_eeprom_desc_t contents{bytes.data(), 0, static_cast<std::uint32_t>(bytes.size())};
    avr_ioctl(avr_.get(), AVR_IOCTL_EEPROM_GET, &contents);
    return bytes;
}

void Chip::watch(Pin pin, Listener listener) {
    // A timer marks the levels that it puts out with a high bit, so simavr repeats some levels.
    listen(line(pin), [tell = std::move(listener), last = 0U](std::uint32_t value) mutable {
        const std::uint32_t level = value & 1;
        if (std::exchange(last, level) != level) {
            tell(level);
        }
    });
}

bool Chip::is_active(Signal signal) const {
    return ((line(signal.pin)->value & 1) != 0) == signal.is_active_high;
}

void Chip::drive(Signal signal, bool is_active) {
    const unsigned level = is_active == signal.is_active_high ? 1 : 0;
    const auto [port, bit] = signal.pin;
    DrivenPins& driven = driven_[port];
    driven.mask |= 1U << bit;
    driven.levels = (driven.levels & ~(1U << bit)) | (level << bit);
    // Without this, the chip's pull-up would win at the firmware's next write to the port.
    avr_ioport_external_t external{static_cast<unsigned char>(port), driven.mask, driven.levels};
    avr_ioctl(avr_.get(), AVR_IOCTL_IOPORT_SET_EXTERNAL(port), &external);
    avr_raise_irq(line(signal.pin), level);
}

void Chip::receive(const std::string& bytes) {
    incoming_.insert(incoming_.end(), bytes.begin(), bytes.end());
}

std::string Chip::take_sent() {
    return std::exchange(sent_, {});
}

avr_irq_t* Chip::line(std::uint32_t peripheral, int number) const {
    avr_irq_t* found = avr_io_getirq(avr_.get(), peripheral, number);
    if (found == nullptr) {
        throw std::runtime_error("the pin map names a pin that this chip does not have");
    }
    return found;
}

avr_irq_t* Chip::line(Pin pin) const {
    return line(AVR_IOCTL_IOPORT_GETIRQ(pin.port), pin.bit);
}

void Chip::listen(avr_irq_t* source, Listener listener) {
    const auto call = [](avr_irq_t*, std::uint32_t value, void* target) {
        (*static_cast<Listener*>(target))(value);
    };
    avr_irq_register_notify(source, call, &listeners_.emplace_back(std::move(listener)));
}

}  // namespace runner
