#include <fcntl.h>
#include <gtest/gtest.h>

#include "plotd/protocol/base/descriptor.hpp"
#include "plotd/protocol/base/error.hpp"
#include "source_folder.hpp"
#include "targets.hpp"

namespace plotd::fuzz {
namespace {

TEST(FuzzSeeds, AreTakenWholeUnlessNamedAsRefused) {
    for (const Target& target : targets) {
        const auto folder = source_folder() / "tests/fuzz/seeds" / target.name;
        EXPECT_FALSE(is_empty(folder));
        for (const auto& entry : std::filesystem::directory_iterator(folder)) {
            const std::filesystem::path& seed = entry.path();
            const std::string bytes = Descriptor::open(seed, O_RDONLY).read_all(1U << 20);
            std::string refusal;
            try {
                target.run(bytes);
            } catch (const Error& error) {
                refusal = error.what();
            }
            EXPECT_EQ(!refusal.empty(), seed.filename().string().starts_with("refused-"))
                << seed << ": " << refusal;
        }
    }
}

}  // namespace
}  // namespace plotd::fuzz
