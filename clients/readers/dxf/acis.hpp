// The records of the ACIS model in a REGION, a 3DSOLID or a surface, whether as text or binary.
#pragma once

#include "plotd/clients/readers/dxf/records.hpp"

namespace plotd::dxf {

// Its fields differ between versions, so they are kept by kind.
struct AcisRecord {
    std::string type;                 // such as "edge" or "straight-curve"
    std::vector<std::int64_t> links;  // places of other records, or -1
    std::vector<double> numbers;      // those after the last link
    std::vector<std::string> words;   // a binary "true" is given as "reversed"
};

// From groups 1 and 3, which hold the text in a simple cipher.
std::vector<AcisRecord> read_acis_text(const Record& entity);

// Throws CutShort, also for what is not ACIS data.
std::vector<AcisRecord> read_acis_binary(std::string_view data);

}  // namespace plotd::dxf
