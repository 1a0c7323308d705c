// The index of formats 1 and 2, which had a column for each fact and a table of parts.
#pragma once

#include <SQLiteCpp/SQLiteCpp.h>

#include "plotd/daemon/spool/store.hpp"

namespace plotd {

// Rewrites it in the present format. Its jobs have no options yet, as only their journals had them.
void convert_index(SQLite::Database& index, int format, Store& store);

}  // namespace plotd
