// Reads the operations of a content stream, and makes a copy with some of them replaced.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "plotd/clients/readers/svg/affine.hpp"

namespace plotd::pdf {

using svg::Affine;
using svg::Position;

// All are views into the content.
struct Operation {
    std::string_view name;
    std::vector<std::string_view> operands;  // the tokens, with each bracket as one of them
    std::string_view text;                   // from the first operand to the end
    std::string_view image_keys;             // these two are of an inline image, whose name is BI
    std::string_view image_data;

    // Operands are counted backwards, from 0. A missing operand reads as empty, or as 0.
    std::string_view operand(std::size_t from_end) const {
        return from_end < operands.size() ? operands[operands.size() - 1 - from_end] : "";
    }
    double number(std::size_t from_end) const;

    // `from_end` is the place of its y.
    Position point(std::size_t from_end) const { return {number(from_end + 1), number(from_end)}; }
    Affine matrix(std::size_t from_end = 0) const;
};

class ContentReader {
public:
    explicit ContentReader(std::string_view content) : rest_(content) {}

    // Null at the end. It is valid until the next call.
    const Operation* next();

private:
    std::string_view next_token();
    void read_inline_image();

    std::string_view rest_;
    Operation operation_;
};

// Edits come in the order of their places.
class ContentEditor {
public:
    explicit ContentEditor(std::string_view content) : rest_(content) {}

    void replace(std::string_view part, std::string_view text);
    void insert_before(std::string_view part, std::string_view text) {
        replace(part.substr(0, 0), text);
    }

    // Nothing if there was no edit.
    std::optional<std::string> result() &&;

private:
    std::string_view rest_;
    std::string copy_;
};

// In fixed notation, as PDF's numbers have no exponents.
std::string to_operands(Position point);
std::string to_operands(const Affine& matrix);

}  // namespace plotd::pdf
