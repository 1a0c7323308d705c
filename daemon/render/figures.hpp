// What rendering finds out about a drawing.
#pragma once

#include <algorithm>

#include "plotd/protocol/command.hpp"
#include "plotd/protocol/reply.hpp"

namespace plotd {

// A warning for the user. A loss is one that stands for ink which the paper would lack.
struct Remark {
    std::string text;
    bool is_loss = false;
    std::optional<bool> is_on_looks;  // set if it holds only with, or only without, the Appearance

    static void fields(auto& self, auto&& visit) {
        visit("text", self.text);
        visit("loss", self.is_loss);
        visit("on_looks", self.is_on_looks);
    }
};

using Remarks = std::vector<Remark>;

// Of a reader's warnings, and again of its losses, a job keeps no more than this.
inline constexpr std::ptrdiff_t max_remarks = 100;

// A text that is there already is not repeated.
inline void add_remarks(Remarks& remarks, const std::vector<std::string>& texts,
                        bool are_losses = false) {
    for (const std::string& text : texts) {
        const auto found = std::ranges::find(remarks, text, &Remark::text);
        (found == remarks.end() ? remarks.emplace_back(Remark{text}) : *found).is_loss |=
            are_losses;
    }
}

inline Remarks remarks_of(const ReaderRemarks& said, const std::optional<ReaderRemarks>& on_looks) {
    const auto listed = [](const ReaderRemarks& given, std::optional<bool> is_on_looks) {
        Remarks remarks;
        for (const auto* texts : {&given.warnings, &given.losses}) {
            const auto end = texts->begin() + std::min(std::ssize(*texts), max_remarks);
            add_remarks(remarks, {texts->begin(), end}, texts == &given.losses);
        }
        std::ranges::for_each(remarks, [&](Remark& remark) { remark.is_on_looks = is_on_looks; });
        return remarks;
    };
    if (!on_looks || *on_looks == said) {
        return listed(said, std::nullopt);
    }
    Remarks both = listed(said, false);
    std::ranges::copy(listed(*on_looks, true), std::back_inserter(both));
    return both;
}

// These do not depend on where the paper lies.
struct Figures {
    std::uint64_t vertices = 0;
    std::uint64_t clipped = 0;
    std::uint64_t strokes = 0;
    std::uint64_t fills = 0;
    double drawn_mm = 0;
    double travel_mm = 0;
    double off_page_mm = 0;
    std::uint64_t off_page_dots = 0;
    Rect bounds = Rect::none();
    Rect all_bounds = Rect::none();  // with those of the pens and layers that are left out
    bool leaves_pens_out = false;
    std::vector<PenReport> pens;
    std::uint64_t pen_changes = 0;
    Unoptimised unoptimised;
    ShortcutSavings shortcuts;
    bool shows_appearance = false;
    std::string solid;  // these two are as in a JobReport
    std::string paper;
    Remarks remarks;

    static void fields(auto& self, auto&& visit) {
        visit("vertices", self.vertices);
        visit("clipped", self.clipped);
        visit("strokes", self.strokes);
        visit("fills", self.fills);
        visit("drawn_mm", self.drawn_mm);
        visit("travel_mm", self.travel_mm);
        visit("off_page_mm", self.off_page_mm);
        visit("off_page_dots", self.off_page_dots);
        visit("bounds", self.bounds);
        visit("all_bounds", self.all_bounds);
        visit("leaves_pens_out", self.leaves_pens_out);
        visit("pens", self.pens);
        visit("pen_changes", self.pen_changes);
        Unoptimised::fields(self.unoptimised, visit);
        ShortcutSavings::fields(self.shortcuts, visit);
        visit("shows_appearance", self.shows_appearance);
        visit("solid", self.solid);
        visit("paper", self.paper);
        visit("remarks", self.remarks);
    }
};

// What a device's reach takes from a toolpath.
struct Cut {
    double mm = 0;
    std::uint64_t dots = 0;
    std::uint64_t segments = 0;
    bool is_total = false;      // there is ink, and none of it is within reach
    bool lacks_precut = false;  // a blade has no room to be turned beside the drawing

    static void fields(auto& self, auto&& visit) {
        visit("mm", self.mm);
        visit("dots", self.dots);
        visit("segments", self.segments);
        visit("is_total", self.is_total);
        visit("lacks_precut", self.lacks_precut);
    }
};

// What a drawing comes to on one device.
struct DeviceFigures {
    Cut cut;
    double estimate_s = 0;
    bool is_turned = false;
    Remarks remarks;

    static void fields(auto& self, auto&& visit) {
        visit("cut", self.cut);
        visit("estimate_s", self.estimate_s);
        visit("is_turned", self.is_turned);
        visit("remarks", self.remarks);
    }
};

}  // namespace plotd
