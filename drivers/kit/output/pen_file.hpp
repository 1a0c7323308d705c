// A job written to a file in a pen plotter's language.
#pragma once

#include "plotd/drivers/kit/motion/pen_tracker.hpp"
#include "plotd/drivers/kit/output/output.hpp"
#include "plotd/drivers/kit/output/text_file.hpp"

namespace plotd {

// `Sheet` puts page points into the machine's units, and `Instructions` writes the language.
template <class Instructions, class Sheet>
class PenFile final : public Output {
public:
    template <class Settings>
    PenFile(Descriptor file, const Settings& settings, Sheet sheet)
        : file_(std::move(file)), sheet_(std::move(sheet)), instructions_(settings, file_.text()) {
        instructions_.start_job(sheet_);
    }

    void select_pen(const Pen& pen) override {
        tracker_.lift();
        tracker_.forget_position();
        instructions_.select_pen(pen);
    }

    void draw(const Strokes& strokes) override {
        for (std::size_t i = 0; i < strokes.size(); ++i) {
            tracker_.add(strokes.actions[i], sheet_.to_units(strokes.points[i]));
        }
        file_.write_if_full();
    }

    void flush() override { file_.flush(); }

    void finish() override {
        tracker_.lift();
        instructions_.end_job();
        file_.finish();
    }

    std::vector<std::string> warnings() const override { return instructions_.warnings(); }

private:
    TextFile file_;
    Sheet sheet_;
    Instructions instructions_;
    PenTracker<Instructions> tracker_{instructions_};
};

}  // namespace plotd
