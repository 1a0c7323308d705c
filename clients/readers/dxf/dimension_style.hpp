// How a dimension or a leader looks: its sizes, its arrows and the wording of its figure.
#pragma once

#include "plotd/clients/readers/dxf/lettering.hpp"

namespace plotd::dxf {

// One of the $DIM variables, and its group in a DIMSTYLE.
struct DimensionVariable {
    std::string_view name;
    int code;
    double metric = 0;  // its defaults
    double imperial = metric;
};

namespace dim {
inline constexpr DimensionVariable arrow_size{"$DIMASZ", 41, 2.5, 0.18};
inline constexpr DimensionVariable tick_size{"$DIMTSZ", 142};
inline constexpr DimensionVariable extension_offset{"$DIMEXO", 42, 0.625, 0.0625};
inline constexpr DimensionVariable extension_overshoot{"$DIMEXE", 44, 1.25, 0.18};
inline constexpr DimensionVariable line_overshoot{"$DIMDLE", 46};
inline constexpr DimensionVariable text_height{"$DIMTXT", 140, 2.5, 0.18};
inline constexpr DimensionVariable text_gap{"$DIMGAP", 147, 0.625, 0.09};
inline constexpr DimensionVariable text_above{"$DIMTAD", 77, 1, 0};
inline constexpr DimensionVariable text_level{"$DIMTIH", 73, 0, 1};
inline constexpr DimensionVariable no_first_extension{"$DIMSE1", 75};
inline constexpr DimensionVariable no_second_extension{"$DIMSE2", 76};
inline constexpr DimensionVariable line_colour{"$DIMCLRD", 176};
inline constexpr DimensionVariable extension_colour{"$DIMCLRE", 177};
inline constexpr DimensionVariable text_colour{"$DIMCLRT", 178};
}  // namespace dim

// A block of the file, or else a closed triangle, a tick or nothing, as its name says.
struct Arrowhead {
    std::string name;
    double size = 0;

    // It points at `tip`, in the plane of the setting.
    void add_to(Gatherer& gatherer, Position tip, double degrees, const Setting& setting) const;
};

// The entity's own values come first, then its style's, and then the file's.
class DimensionStyle {
public:
    DimensionStyle(Gatherer& gatherer, const Record& entity);

    double number(const DimensionVariable& variable) const;
    double size(const DimensionVariable& variable) const;
    Setting coloured(const DimensionVariable& variable, const Setting& setting) const;
    TextLook text_look() const;

    // At the first end or the second.
    Arrowhead arrowhead(bool is_second) const;
    Arrowhead leader_arrowhead() const;

    // As the text of an MTEXT. `sign` comes before the number, as R does for a radius.
    std::string length_text(double length, std::string_view sign) const;
    std::string angle_text(double degrees) const;

private:
    const Tag* find(int code) const;
    std::string_view text(std::string_view variable, int code) const;
    std::string block_name(int handle_code, std::string_view variable, int code) const;
    std::string decimal_text(double value, double places, double zeros) const;
    std::string unit_text(double value) const;

    Gatherer& gatherer_;
    Record style_;
    std::map<int, const Tag*> overrides_;
};

}  // namespace plotd::dxf
