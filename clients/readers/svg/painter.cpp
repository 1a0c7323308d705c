#include "plotd/clients/readers/svg/painter.hpp"

namespace plotd::svg {
namespace {

bool is_white(const std::optional<CssColour>& paint) {
    return paint && paint->is_white();
}

// Programs round a page and its background differently.
bool covers(const Rect& bounds, Size page) {
    return bounds.contains(
        Rect{page.width * 0.01, page.height * 0.01, page.width * 0.99, page.height * 0.99});
}

bool overlap(const Rect& a, const Rect& b) {
    return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

Point homogeneous(const Node& node) {
    return {node.at.x * node.weight, node.at.y * node.weight, 0, node.weight};
}

}  // namespace

void Painter::paint(const Figure& figure) {
    if (is_background(figure)) {
        if (!covers(figure.bounds, page_)) {
            warnings_.add("white rectangles on bare paper are left out", figure.where);
        }
        return;
    }
    bool is_drawn = false;
    bool is_filled = false;
    figure.path.for_each_subpath([&](Subpath subpath) {
        if (shows(figure, subpath)) {
            if (!is_drawn) {
                take_pen(figure);
            }
            is_drawn = true;
            is_filled = is_filled || (figure.fill && has_area(subpath));
            trace(subpath, !figure.stroke);
        }
    });
    if (!is_drawn) {
        if (!figure.stroke) {
            warnings_.add("lines without a stroke are invisible, and are left out", figure.where);
        }
        return;
    }
    inked_ = figure.bounds.united(inked_.value_or(figure.bounds));
    if (is_filled) {
        warnings_.add("filled shapes are drawn as outlines", figure.where);
    }
    if ((figure.stroke ? figure.stroke : figure.fill)->alpha < 1) {
        warnings_.add("translucent shapes are drawn at full strength", figure.where);
    }
}

// White that lies over something else has an edge to show, and so is no background.
bool Painter::is_background(const Figure& figure) const {
    return is_white(figure.fill) &&
           (!figure.stroke || (is_white(figure.stroke) && covers(figure.bounds, page_))) &&
           is_rectangle(figure.path) && !(inked_ && overlap(*inked_, figure.bounds));
}

bool Painter::shows(const Figure& figure, Subpath subpath) {
    if (!figure.stroke) {
        return has_area(subpath);
    }
    if (subpath.size() == 1) {
        return false;
    }
    if (figure.has_caps || has_length(subpath)) {
        return true;
    }
    warnings_.add("dots are invisible without a round or square stroke-linecap, and are left out",
                  figure.where);
    return false;
}

void Painter::take_pen(const Figure& figure) {
    const Pen& pen = pens_.choose(figure, (figure.stroke ? figure.stroke : figure.fill)->colour);
    if (&pen != pen_) {
        pen_ = &pen;
        canvas_.command(SelectPen{pen.number, pen.colour, pen.width, pen.label});
    }
}

// A subpath is closed by a draw, because the Close command would end the batch.
void Painter::trace(Subpath subpath, bool closes) {
    const Position start = subpath.front().at;
    canvas_.move(start.x, start.y);
    if (!has_length(subpath)) {
        canvas_.draw(start.x, start.y);
        return;
    }
    for (std::size_t i = 1; i < subpath.size(); ++i) {
        const Node& node = subpath[i];
        if (node.role != Role::control) {
            if (node.role != Role::close || node.at != subpath[i - 1].at) {
                canvas_.draw(node.at.x, node.at.y);
            }
        } else if (subpath[i + 1].role == Role::control) {
            canvas_.cubic(homogeneous(node), homogeneous(subpath[i + 1]),
                          homogeneous(subpath[i + 2]));
            i += 2;
        } else {
            canvas_.quadratic(homogeneous(node), homogeneous(subpath[i + 1]));
            i += 1;
        }
    }
    if (closes && subpath.back().at != start) {
        canvas_.draw(start.x, start.y);
    }
}

}  // namespace plotd::svg
