#include "plotd/clients/pdf_page/illustrator.hpp"

#include <fmt/format.h>

#include <utility>

#include "plotd/clients/pdf_page/outline.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::pdf {
namespace {

// `names` has a blank on either side of each.
bool is_listed(std::string_view name, std::string_view names) {
    return names.find(fmt::format(" {} ", name)) != names.npos;
}

// Between the set-up and the trailer.
std::string_view artwork_of(std::string_view program) {
    for (const std::string_view start : {"%%EndSetup", "%%EndProlog"}) {
        if (const std::size_t at = program.find(start); at != program.npos) {
            program.remove_prefix(at);
            break;
        }
    }
    return program.substr(0, std::min(program.find("%%PageTrailer"), program.find("%%Trailer")));
}

class Translator {
public:
    explicit Translator(QPDF& file) : file_(file) {}

    void follow(const Operation& operation) {
        const std::string_view name = operation.name;
        if (is_listed(name, " m l L c C v V y Y ")) {
            add_to_path(operation);
        } else if (is_listed(name, " n N f F s S b B ")) {
            end_path(name[0]);
        } else if (name == "*") {  // ends a guide, in place of the operator that it is given
            path_.clear();
        } else if (name == "*u") {
            ++compound_depth_;
        } else if (name == "*U") {
            compound_depth_ = std::max(compound_depth_ - 1, 0);
            paint();
        } else if (name == "W") {
            clips_ = true;
        } else if (name == "XR") {
            is_even_odd_ = operation.number(0) == 1;
        } else if (is_listed(name, " w d j J M g G k K ")) {
            set(name, std::string(operation.text));
        } else if (name == "q" || name == "Q") {
            follow_masked_group(name);
        } else if (is_listed(name, " x X Xa XA Xx XX ")) {
            set_colour(operation);
        } else if (is_listed(name, " Lb Ln LB ")) {
            follow_layer(operation);
        } else if (name[0] == 'T') {
            follow_text(operation);
        } else if (!is_listed(name,
                              " u U h H A Ap Ar D O R i Xw Xd XT Bb BB Bg Bm Bc Bh Xm "
                              "showpage gsave grestore annotatepage ")) {
            refuse(name);
        }
    }

    void finish(const Rect& box) {
        Object root = file_.getRoot();
        Object properties = Object::parse("<</D<<>>>>");
        properties.replaceKey("/OCGs", Object::newArray(layers_));
        properties.getKey("/D").replaceKey("/OFF", Object::newArray(hidden_layers_));
        root.replaceKey("/OCProperties", properties);
        Object page = file_.makeIndirectObject(Object::parse("<</Type/Page>>"));
        page.replaceKey("/MediaBox", to_array(box.united(bounds_)));
        page.replaceKey("/Resources", resources_);
        page.replaceKey("/Contents", Object::newStream(&file_, content_));
        file_.addPage(page, false);
    }

private:
    [[noreturn]] static void refuse(std::string_view name) {
        const char* const what = is_listed(name, " XI XF XG XN Xh ` ") ? "a picture"
                                 : is_listed(name, " p P ")            ? "a pattern"
                                 : name == "To" ? "text in an area or on a path"
                                                : "artwork";
        throw Error(
            fmt::format("it has {} that plotd cannot read in an old Illustrator file (the "
                        "operator {}). Save it as PDF or SVG",
                        what, quote(name)));
    }

    // All the colours of fills share one setting, and so do those of strokes.
    void set(std::string_view name, std::string operation) {
        content_ += operation + '\n';
        settings_[name[0] == 'g' ? 'k' : (name[0] == 'G' ? 'K' : name[0])] = std::move(operation);
    }

    // Illustrator keeps its settings after Q, but PDF restores them. So they are set again.
    void follow_masked_group(std::string_view name) {
        masked_depth_ += name == "q" ? 1 : -1;
        content_.append(name).append("\n");
        for (const auto& [key, operation] : settings_) {
            content_ += operation + '\n';
        }
    }

    // A capital letter marks a corner, and draws the same.
    void add_to_path(Operation operation) {
        const std::string name = lowercase(operation.name);
        operation.name = name;
        path_.add(operation);
    }

    // A small letter closes the path.
    void end_path(char name) {
        if (name >= 'a') {
            path_.add({.name = "h"});
        }
        painter_ = lowercase({&name, 1}) == "f" ? 'f' : static_cast<char>(name & ~0x20);
        paint();
    }

    // The paths of a compound path are painted together, at its end.
    void paint() {
        if (compound_depth_ > 0) {
            return;
        }
        const std::string path = path_.text();
        const char* const rule = is_even_odd_ ? "*" : "";
        if (painter_ != 'N' && !path_.empty()) {
            bounds_ = masked_depth_ == 0 ? bounds_.united(path_.bounds()) : bounds_;
            content_ += fmt::format("{}{}{}\n", path, painter_, painter_ == 'S' ? "" : rule);
        }
        if (std::exchange(clips_, false)) {
            content_ += fmt::format("{}W{} n\n", path, rule);
        }
        path_.clear();
    }

    // A custom colour has its tint last, or before a flag that says whether it is RGB. A tint of
    // 0 is the full colour.
    void set_colour(const Operation& operation) {
        const std::string_view name = operation.name;
        const bool is_plain = lowercase(name) == "xa";
        const std::size_t tint_at = name.size() == 1 ? 0 : 1;
        const bool is_rgb = is_plain || (name.size() == 2 && operation.number(0) == 1);
        const double strength = is_plain ? 1 : 1 - operation.number(tint_at);
        const std::size_t last = is_plain ? 0 : tint_at + 2;
        std::string text;
        for (std::size_t i = is_rgb ? 3 : 4; i-- > 0;) {
            const double value = operation.number(last + i);
            text += fmt::format("{:f} ", is_rgb ? 1 - (1 - value) * strength : value * strength);
        }
        const bool is_for_fills = name.back() >= 'a';
        const char* const key = is_for_fills ? "k" : "K";
        set(key, text + (is_rgb ? (is_for_fills ? "rg" : "RG") : key));
    }

    void follow_layer(const Operation& operation) {
        if (operation.name == "Lb") {
            layers_.push_back(file_.makeIndirectObject(Object::parse("<</Type/OCG/Name()>>")));
            if (!operation.operands.empty() && operation.operands.front() == "0") {
                hidden_layers_.push_back(layers_.back());
            }
            const std::string name = fmt::format("/L{}", layers_.size());
            dictionary_in(resources_, "/Properties").replaceKey(name, layers_.back());
            content_ += fmt::format("/OC {} BDC\n", name);
        } else if (operation.name == "LB") {
            content_ += "EMC\n";
        } else if (!layers_.empty() && operation.operand(0).starts_with('(')) {
            Object name = Object::parse(&file_, std::string(operation.operand(0)));
            const std::string bytes = name.isString() ? name.getStringValue() : "";
            layers_.back().replaceKey("/Name",
                                      is_utf8(bytes) ? Object::newUnicodeString(bytes) : name);
        }
    }

    // Only text that is set at a point. Its font is not in the file.
    void follow_text(const Operation& operation) {
        const std::string_view name = operation.name;
        if (name == "To" && operation.number(0) != 0) {
            refuse(name);
        }
        if (name == "To" || name == "TO") {
            content_ += name == "To" ? "BT\n" : "ET\n";
        } else if (name == "Tp" || name == "Tm") {
            content_ += to_operands(operation.matrix(name == "Tp" ? 1 : 0)) + " Tm\n";
        } else if (name == "Tf" && operation.operands.size() >= 2) {
            set_font(operation);
        } else if (name == "Tl" && operation.number(1) > 0) {
            content_ += fmt::format("{:f} TL\n", operation.number(1));
        } else if (name == "Ta") {
            alignment_ = operation.number(0) < 3 ? operation.number(0) / 2 : 0;
        } else if (name == "Tz") {
            text_scale_ = operation.number(operation.operands.size() - 1);
        } else if (name == "Tr") {
            text_mode_ = operation.number(0);
        } else if (is_listed(name, " Ts Td T* ")) {
            content_.append(operation.text).append("\n");
        } else if (name == "Tx" || name == "Tj") {
            show(operation.operand(0));
        }
    }

    // Only Poppler knows a line's width. So to centre a line, it is first shown invisibly at -50%
    // width, which moves the text position back by half the line.
    void show(std::string_view literal) {
        Object text = Object::parse(&file_, literal.starts_with('(') ? std::string(literal) : "()");
        const std::string lines = text.getStringValue();
        const char* before = "";
        for (const std::string_view line : split(lines, '\r')) {
            const std::string string = Object::newString(std::string(line)).unparse();
            content_ += std::exchange(before, "T* ");
            if (alignment_ > 0) {
                content_ += fmt::format("3 Tr {:f} Tz {} Tj ", -alignment_ * text_scale_, string);
            }
            content_ += fmt::format("{:.0f} Tr {:f} Tz {} Tj\n", text_mode_, text_scale_, string);
        }
    }

    void set_font(const Operation& operation) {
        std::string_view face = operation.operands.front().substr(1);
        face = without_prefix(face, "_");
        Object font = Object::parse("<</Type/Font/Subtype/Type1/Encoding/WinAnsiEncoding>>");
        Object name = Object::newName(fmt::format("/{}", face));
        font.replaceKey("/BaseFont", name);
        dictionary_in(resources_, "/Font").replaceKey(name.getName(), font);
        const double size = operation.number(operation.operands.size() - 2);
        content_ += fmt::format("{} {:f} Tf {:f} TL\n", name.unparse(), size, 1.2 * size);
    }

    QPDF& file_;
    Object resources_ = Object::newDictionary();
    std::vector<Object> layers_;
    std::vector<Object> hidden_layers_;
    std::string content_;
    Outline path_;
    Rect bounds_ = Rect::none();
    double alignment_ = 0;  // the share of a line that lies before its point
    double text_scale_ = 100;
    double text_mode_ = 0;
    char painter_ = 'N';
    int compound_depth_ = 0;
    bool clips_ = false;
    bool is_even_odd_ = false;
    int masked_depth_ = 0;
    std::map<char, std::string> settings_;
};

}  // namespace

void translate_illustrator(std::string_view program, const Rect& box, QPDF& file) {
    file.emptyPDF();
    Translator translator(file);
    ContentReader reader(artwork_of(program));
    while (const Operation* const operation = reader.next()) {
        translator.follow(*operation);
    }
    translator.finish(box);
}

}  // namespace plotd::pdf
