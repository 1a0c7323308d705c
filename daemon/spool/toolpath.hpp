// What a job's pen is to draw, on disk: pens and strokes on the page, in their final order. It is
// written once, and every plot of the job reads it. docs/spool.md has the format.
#pragma once

#include <vector>

#include "plotd/daemon/render/toolpath_cursor.hpp"
#include "plotd/daemon/spool/append_file.hpp"
#include "plotd/drivers/kit/page/strokes.hpp"

namespace plotd {

// A few thousand points of one pen. It can be read without the blocks before it.
struct ToolpathBlock {
    Pen pen;
    ToolpathCursor start;
    std::vector<PagePoint> points;
    std::vector<Action> actions;
};

class ToolpathWriter final : public StrokeSink {
public:
    ToolpathWriter(const std::filesystem::path& path, const std::string& identity,
                   AppendFile::Admission admit);

    void select_pen(const Pen& pen) override;
    void draw(const Strokes& strokes) override;

    void flush();
    void sync();

    // The bytes that readers may read; 0 until there are strokes among them.
    std::uint64_t length() const;

    Mark last_mark() const { return cursor_.mark; }

private:
    void end_block();

    AppendFile file_;
    std::size_t header_bytes_;
    ToolpathBlock block_;
    ToolpathCursor cursor_;
};

// Each call takes the length up to which the file is known to be written. It throws Error if the
// file is damaged before that length.
class ToolpathReader {
public:
    // Throws Error unless the file is the toolpath of the job with this identity.
    ToolpathReader(const std::filesystem::path& path, const std::string& identity);

    // Skips the blocks that end before `mark`, reading only their headers.
    void skip_to(Mark mark, std::uint64_t length);

    // Null at `length`. Valid until the next call.
    const ToolpathBlock* next(std::uint64_t length);

    // Passes on all the rest.
    void replay(std::uint64_t length, StrokeSink& sink);

private:
    [[noreturn]] void fail() const;

    Descriptor file_;
    std::uint64_t offset_;
    std::string bytes_;
    ToolpathBlock block_;
};

}  // namespace plotd
