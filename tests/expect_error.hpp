// The message of the Error that some code throws, for matching.
#pragma once

#include <gmock/gmock.h>

#include "plotd/protocol/base/error.hpp"

namespace plotd {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

template <class Work>
std::string error_of(Work work) {
    try {
        work();
    } catch (const Error& error) {
        return error.what();
    }
    return "(nothing was thrown)";
}

}  // namespace plotd
