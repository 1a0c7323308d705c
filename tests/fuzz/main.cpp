// libFuzzer's entry. $PLOTD_FUZZ_TARGET names the target.

#include <algorithm>
#include <cstdlib>

#include "plotd/protocol/base/error.hpp"
#include "targets.hpp"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
    using namespace plotd::fuzz;
    static const char* const name = std::getenv("PLOTD_FUZZ_TARGET");
    const auto* const target =
        std::ranges::find(targets, std::string_view(name != nullptr ? name : ""), &Target::name);
    if (target == targets.end()) {
        std::abort();
    }
    try {
        target->run({data, size});
    } catch (const plotd::Error&) {
        // A refusal is a right answer. Any other exception is a fault.
    }
    return 0;
}
