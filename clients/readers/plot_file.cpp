// Reads .plot files: one job in the text protocol.

#include <fmt/format.h>

#include "plotd/clients/readers/kit/encoding.hpp"
#include "plotd/clients/readers/kit/pen_numbers.hpp"
#include "plotd/clients/readers/readers.hpp"
#include "plotd/protocol/limits.hpp"
#include "plotd/protocol/text/reader.hpp"

namespace plotd {
namespace {

class PlotStream final : public Drawing {
public:
    PlotStream(ByteSource source, std::string name, bool by_colour)
        : name_(std::move(name)), source_(std::move(source)), by_colour_(by_colour) {
        facts.is_live = true;
        first_ = next();
        if (first_ && std::holds_alternative<Open>(*first_)) {
            facts.job = std::get<Open>(*std::exchange(first_, std::nullopt));
        }
    }

    void draw(Canvas& canvas) override {
        canvas_ = &canvas;
        bool ended = false;
        for (std::optional<Command> command = first_ ? first_ : next(); command; command = next()) {
            if (ended || std::holds_alternative<Open>(*command)) {
                fail("a .plot file holds one job, with `open` first and `end` last");
            }
            if (auto* const drawing = std::get_if<DrawingCommand>(&*command)) {
                if (by_colour_) {
                    renumber(*drawing);
                }
                canvas.set_line(reader_.position().line);
                canvas.command(*drawing);
            } else if (std::holds_alternative<End>(*command)) {
                ended = true;
            } else if (!std::holds_alternative<Sync>(*command)) {
                fail("only drawing commands, `open`, `sync` and `end` can stand in a .plot file");
            }
        }
    }

private:
    // A pen remembers its colour and width. Pen 1 draws until another is chosen.
    void renumber(DrawingCommand& command) {
        if (auto* const pen = std::get_if<SelectPen>(&command)) {
            SelectPen& last = pens_[pen->number];
            pen->colour = last.colour = pen->colour ? pen->colour : last.colour;
            pen->width = last.width = pen->width ? pen->width : last.width;
            pen->number = numbers_.number_for(pen->number, pen->colour);
        } else if (pens_.empty() && std::holds_alternative<Vertices>(command)) {
            numbers_.number_for(1, std::nullopt);
        }
    }

    // Flushes before each read, so that the pen keeps up with a slow source.
    std::size_t read(std::span<char> space) {
        is_reading_ = true;
        if (canvas_ != nullptr) {
            canvas_->flush();
        }
        const std::size_t count = source_(space);
        is_reading_ = false;
        return count;
    }

    std::optional<Command> next() {
        try {
            return reader_.next();
        } catch (const Error& error) {
            if (is_reading_) {
                throw;  // it is not this line's fault
            }
            fail(error.what());
        }
    }

    [[noreturn]] void fail(std::string_view cause) const {
        throw Error(fmt::format("{}:{}: {}", name_, reader_.position().line, cause));
    }

    std::string name_;
    ByteSource source_;
    bool by_colour_;
    PenNumbers numbers_{true};
    std::map<std::uint32_t, SelectPen> pens_;
    ReadBuffer input_{[this](std::span<char> space) { return read(space); }};
    text::Reader reader_{input_, Limits{}.line_bytes};
    std::optional<Command> first_;
    Canvas* canvas_ = nullptr;
    bool is_reading_ = false;
};

class NullCanvas final : public Canvas {
    void send(const DrawingCommand& /*command*/, std::uint64_t /*line*/) override {}
};

class PlotFile final : public Drawing {
public:
    PlotFile(std::string text, const std::string& name, bool by_colour)
        : text_(std::move(text)), stream_(source_of(text_), name, by_colour) {
        facts.job = stream_.job();
        NullCanvas nowhere;
        PlotStream(source_of(text_), name, false).draw(nowhere);
    }

    void draw(Canvas& canvas) override { stream_.draw(canvas); }

private:
    std::string text_;
    PlotStream stream_;
};

}  // namespace

std::unique_ptr<Drawing> read_plot(std::string bytes, const std::string& name,
                                   const ReadOptions& options) {
    return std::make_unique<PlotFile>(decode_text(std::move(bytes), name), name,
                                      options.by_colour());
}

std::unique_ptr<Drawing> stream_plot(ByteSource source, const std::string& name,
                                     const ReadOptions& options) {
    return std::make_unique<PlotStream>(std::move(source), name, options.by_colour());
}

}  // namespace plotd
