#include "plotd/drivers/kit/link/port.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/ioctl.h>

#include <boost/asio/connect.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/serial_port.hpp>

#include "plotd/protocol/base/address.hpp"

namespace plotd {
namespace {

namespace asio = boost::asio;

constexpr std::string_view tcp_scheme = "tcp://";

Descriptor open_locked(const std::string& path, int access) {
    Descriptor port = Descriptor::open(path, access | O_NOCTTY | O_NONBLOCK);
    if (::flock(port.number(), LOCK_EX | LOCK_NB) != 0) {
        throw Error(path + " is in use by another program or device");
    }
    return port;
}

Descriptor open_serial(const LinkSettings& settings) {
    // The lock comes first, so that the settings of a port in use are left alone.
    Descriptor link = open_locked(settings.target, O_RDWR);
    asio::io_context context;
    set_raw_mode(link, settings.baud, settings.framing);
    asio::serial_port port(context, ::fcntl(link.number(), F_DUPFD_CLOEXEC, 0));
    using Flow = asio::serial_port::flow_control;
    constexpr std::array flows{Flow::none, Flow::software, Flow::hardware};
    port.set_option(Flow(flows.at(static_cast<std::size_t>(settings.handshake))));
    ::tcflush(link.number(), TCIOFLUSH);
    ::tcflow(link.number(), TCOON);
    // On a pseudo-terminal this flag would outlive a crash, and lock the next daemon out.
    if (!std::filesystem::weakly_canonical(settings.target).native().starts_with("/dev/pts/")) {
        ::ioctl(link.number(), TIOCEXCL);
    }
    return link;
}

Descriptor open_tcp(const LinkSettings& settings, const std::atomic<bool>& is_abandoned) {
    using asio::ip::tcp;
    const TcpAddress address = parse_tcp_address(settings.target.substr(tcp_scheme.size()));
    asio::io_context context;
    tcp::socket socket(context);
    boost::system::error_code outcome = asio::error::timed_out;
    asio::async_connect(
        socket, tcp::resolver(context).resolve(address.host, std::to_string(address.port)),
        [&](const boost::system::error_code& fault, const auto&) { outcome = fault; });
    constexpr std::chrono::milliseconds poll_interval(50);
    const long polls = std::lround(std::min(settings.timeout, 5.0) / 0.05);
    for (long i = 0; i < polls && !context.stopped() && !is_abandoned; ++i) {
        context.run_for(poll_interval);
    }
    if (outcome) {
        throw boost::system::system_error(outcome);
    }
    socket.set_option(tcp::no_delay(true));
    socket.set_option(asio::socket_base::keep_alive(true));
    socket.non_blocking(true);
    return {socket.release(), settings.target};
}

}  // namespace

OptionTable LinkSettings::options(std::string_view usual_baud, std::string_view usual_timeout) {
    using enum OptionType;
    // clang-format off
    return {
        {.name = "baud", .type = number, .unit = "baud", .range = {50, 12'000'000},
         .by_default = usual_baud,
         .help = "The speed of a serial port."},
        {.name = "data-bits", .type = whole, .range = {7, 8}, .by_default = "8",
         .help = "The data bits in each character on a serial port, which has 1 stop bit."},
        {.name = "parity", .type = choice, .choices = "none|even|odd", .by_default = "none",
         .help = "The parity of a serial port."},
        {.name = "timeout", .type = number, .unit = "s", .range = {0.1, 3600},
         .by_default = usual_timeout,
         .help = "How long a machine may be silent before its job is held."},
    };
    // clang-format on
}

std::optional<LinkSettings> LinkSettings::read(const std::string& target, TableReader& options,
                                               bool was_machine) {
    LinkSettings link{target, static_cast<unsigned>(options.get<double>("baud"))};
    std::error_code ignored;
    const bool is_port = (target.starts_with("/dev/") && !target.starts_with("/dev/shm")) ||
                         std::filesystem::is_character_file(target, ignored) ||
                         std::filesystem::is_symlink(target, ignored);
    if (std::filesystem::is_directory(target, ignored) ||
        !(is_port || link.is_tcp() || options.is_given("baud") || was_machine)) {
        return std::nullopt;
    }
    if (link.is_tcp()) {
        parse_tcp_address(target.substr(tcp_scheme.size()));
    }
    link.timeout = options.get<double>("timeout");
    link.framing = {static_cast<unsigned>(options.get<double>("data-bits")),
                    options.choice<Parity>("parity")};
    return link;
}

bool LinkSettings::is_tcp() const {
    return target.starts_with(tcp_scheme);
}

bool LinkSettings::is_printer_port() const {
    std::error_code unknown;
    const std::filesystem::path port = std::filesystem::weakly_canonical(target, unknown);
    return port.parent_path().filename() == "usb" && port.filename().native().starts_with("lp");
}

std::string LinkSettings::describe() const {
    if (is_tcp() || is_printer_port()) {
        return target;
    }
    if (framing == Framing{}) {
        return fmt::format("{} at {} baud", target, baud);
    }
    constexpr std::array parities{"no", "even", "odd"};
    return fmt::format("{} at {} baud with {} data bits and {} parity", target, baud,
                       framing.data_bits, parities.at(static_cast<std::size_t>(framing.parity)));
}

Descriptor open_port(const LinkSettings& settings, const std::atomic<bool>& is_abandoned) {
    if (settings.is_printer_port()) {
        return open_locked(settings.target, O_WRONLY);
    }
    try {
        return settings.is_tcp() ? open_tcp(settings, is_abandoned) : open_serial(settings);
    } catch (const boost::system::system_error& error) {
        const std::string message =
            fmt::format("cannot open {}: {}", settings.target, error.code().message());
        if (settings.is_tcp()) {
            throw OfflineError(message);
        }
        throw Error(message);
    }
}

std::size_t port_backlog(const Descriptor& port) {
    int bytes = 0;
    return ::ioctl(port.number(), TIOCOUTQ, &bytes) == 0 ? static_cast<std::size_t>(bytes) : 0;
}

void close_port(Descriptor port) {
    if (port_backlog(port) != 0) {
        ::tcflush(port.number(), TCOFLUSH);
    }
}

}  // namespace plotd
