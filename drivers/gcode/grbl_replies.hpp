// What Grbl, FluidNC and grblHAL say, read and put into words.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "plotd/drivers/nameplate.hpp"
#include "plotd/protocol/geometry/points.hpp"

namespace plotd::gcode {

bool is_grbl_banner(std::string_view line);

// What an ESP32's boot loader and FluidNC say before the banner.
bool is_sign_of_booting(std::string_view line);

// For "error:N" and "ALARM:N", and for Grbl 0.9, which has words in place of N.
std::optional<std::string> grbl_complaint(std::string_view line);

// What the status reports so far have said, in the units in which they came.
class GrblStatus {
public:
    // False if the line is no status report.
    bool read(std::string_view line);

    bool is_moving() const;
    bool is_held() const { return state.starts_with("Hold") || state.starts_with("Door"); }
    bool is_alarmed() const { return state.starts_with("Alarm"); }  // grblHAL may add its number

    Vector3 work_position() const;
    Vector3 machine_position() const { return work_position() + offset.value_or(Vector3{}); }

    std::string state;
    std::optional<std::size_t> free_blocks;  // in the planner, if it is set to report them
    std::optional<Vector3> offset;           // the work offset, which is reported only now and then

private:
    Vector3 position_;
    bool is_work_position_ = false;
    bool has_changed_ = false;  // in state or position, since the report before
};

// The answers to $$ and $I.
struct GrblSettings {
    std::map<int, double> values;
    std::optional<std::size_t> planner_blocks;
    std::optional<std::size_t> receive_bytes;
    bool is_grblhal = false;
    bool is_drawcore = false;         // an iDraw's board
    std::optional<std::string> name;  // unset unless it has answered $I

    void read(std::string_view line);
    Nameplate nameplate() const;

    bool is_on(int number) const { return values.contains(number) && values.at(number) != 0; }
    bool frees_motors() const { return values.contains(1) && values.at(1) != 255; }
    bool has_bit(int number, std::size_t bit) const;
    double positive(int number, double otherwise) const;

    // Three settings in a row, for X, Y and Z.
    Vector3 axes(int first, Vector3 otherwise) const;
};

}  // namespace plotd::gcode
