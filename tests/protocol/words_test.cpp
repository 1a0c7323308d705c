#include "plotd/protocol/text/reader.hpp"

#include "expect_error.hpp"

namespace plotd {
namespace {

std::string label_of(const std::string& quoted) {
    const std::string line = "pen 1 label=" + quoted + '\n';
    ReadBuffer input(source_of(line));
    return *std::get<SelectPen>(std::get<DrawingCommand>(*text::Reader(input, 99).next())).label;
}

TEST(QuotedText, TakesSurrogatesOnlyInPairs) {
    EXPECT_EQ(label_of(R"("\ud83d\udc41")"), "\xf0\x9f\x91\x81");
    for (const char* half : {R"("\ud83d\u0041")", R"("\udc00")"}) {
        EXPECT_THAT(error_of([&] { label_of(half); }), HasSubstr("half of a surrogate pair"));
    }
}

TEST(BareText, IsNotTakenForADepthIfItStartsLikeANumber) {
    for (const std::string word : {"Nancy", "Information", "3rd"}) {
        const std::string line = "text 10 20 " + word + '\n';
        ReadBuffer input(source_of(line));
        const Text read = std::get<Text>(std::get<DrawingCommand>(*text::Reader(input, 99).next()));
        EXPECT_EQ(read.text, word);
        EXPECT_EQ(read.at.z, 0) << word;
    }
}

}  // namespace
}  // namespace plotd
