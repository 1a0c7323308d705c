// Asks an HP-GL plotter questions, one at a time, and puts its error codes into words.
#pragma once

#include <vector>

#include "plotd/drivers/kit/link/protocol_io.hpp"

namespace plotd::hpgl {

namespace query {
inline constexpr const char* free_bytes = "\x1b.B";
inline constexpr const char* line_error = "\x1b.E";
inline constexpr const char* state = "\x1b.O";
inline constexpr const char* instruction_error = "OE;";
}  // namespace query

// A plotter that has been switched off and on has an empty buffer, just like one that has drawn it
// all. To tell them apart it is told to start each reply with STX, which it forgets with the power.
class Queries {
public:
    Queries(ProtocolIo& io, Duration timeout) : io_(io), timeout_(timeout) {}

    // Also drops whatever an earlier host left unanswered, and clears the line's error.
    Task<> start_marking();
    void stop_marking();

    Task<std::string> ask(std::string text);
    Task<long> ask_number(std::string text);
    Task<std::vector<long>> ask_numbers(std::string text, std::size_t count);

    // The plotter's limits, from OH. If it does not know OH, they come from OW, which gives the
    // same after IN. The plotter must have nothing else to do.
    Task<std::vector<long>> ask_limits(bool may_know_oh);

    // For a query that was sent among other bytes. Nothing if the deadline comes first.
    Task<std::optional<long>> number_by(Time deadline);

    // Called when a query in the plotter's buffer has not been answered in time. Empties the
    // buffer, finds the cause and throws. A suspended plotter leaves HP-GL queries waiting, but
    // still answers control sequences.
    Task<> fail_unanswered();

private:
    std::string unmarked(const std::string& line) const;
    std::vector<long> numbers_in(const std::string& reply, std::size_t count) const;

    ProtocolIo& io_;
    Duration timeout_;
    bool is_marking_ = false;
    bool has_ignored_oh_ = false;
};

// Each throws unless the code means that all is well.
void check_line_error(long code);
void check_instruction_error(long code);

// From the answer to query::state: why the plotter has suspended its work, or nothing.
std::string suspension(long state);

}  // namespace plotd::hpgl
