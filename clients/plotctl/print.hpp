// What plotctl shows: results on standard output, and warnings on standard error.
#pragma once

#include <string>
#include <vector>

#include "plotd/protocol/reply.hpp"

namespace plotd::cli {

void print_json(const Reply& reply);
void print_warnings(const std::vector<std::string>& warnings);

// Columns as wide as their widest cell.
void print_table(const std::vector<std::vector<std::string>>& rows);

// "12 strokes, 1.520 m drawn, 310.0 mm of travel"
std::string summary(const JobReport& report);

// "12.5 mm" or "1.520 m"
std::string length_text(double mm);

// A row for each, in their order.
void print_pens(const std::vector<PenReport>& pens);

// For a job that was optimised.
void print_savings(const JobReport& report);

// "45 s", "12 min 5 s" or "2 h 10 min"
std::string duration(double seconds);

// The commands that answer the job's present stop, if it has one.
void print_remedies(std::FILE* file, const JobReport& report);

// "job 7 held: REASON"
std::string headline(const JobReport& report);

}  // namespace plotd::cli
