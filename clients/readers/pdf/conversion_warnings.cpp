#include "plotd/clients/readers/pdf/conversion_warnings.hpp"

#include <fontconfig/fontconfig.h>

#include <memory>

#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::pdf {
namespace {

bool has_font_for(std::string_view language) {
    const std::string query = fmt::format(":lang={}", language);
    const std::unique_ptr<FcPattern, void (*)(FcPattern*)> wanted(
        FcNameParse(reinterpret_cast<const FcChar8*>(query.c_str())), FcPatternDestroy);
    const std::unique_ptr<FcFontSet, void (*)(FcFontSet*)> found(
        FcFontList(nullptr, wanted.get(), nullptr), FcFontSetDestroy);
    return found && found->nfont > 0;
}

// Poppler goes on after these faults, and ends as if all were well. A viewer that has the fonts
// shows the text. Empty if no text is lost.
std::string cause_of_lost_text(const PageFacts& facts, std::string_view errors) {
    if (errors.find("Missing language pack") != errors.npos) {
        return "install the package poppler-data";
    }
    for (const std::string_view fault : {"Couldn't find a font", "Couldn't create a font"}) {
        if (const std::size_t at = errors.find(fault); at != errors.npos) {
            return printable(errors.substr(at, errors.find('\n', at) - at));
        }
    }
    for (const std::string_view language : split(facts.languages, '\n')) {
        if (!language.empty() && !has_font_for(language)) {
            return "its Chinese, Japanese or Korean font is not in the file. Install one, such as "
                   "the package fonts-noto-cjk";
        }
    }
    return {};
}

}  // namespace

WarningList warnings_of(const PageFacts& facts, const ChildOutcome& run, const std::string& place) {
    if (const std::size_t at = run.errors.find("cairo error"); at != std::string::npos) {
        throw Error("pdftocairo cannot read it: " + printable(trim(run.errors.substr(at, 100))));
    }
    WarningList warnings;
    if (const std::string cause = cause_of_lost_text(facts, run.errors); !cause.empty()) {
        warnings.add_loss(place + ": some text is left out: " + cause);
    }
    // Cairo 1.16 writes a glyph that is more than paths as squares of one point.
    const std::string_view definitions =
        std::string_view(run.out).substr(0, run.out.find("</defs>"));
    if (definitions.find("width=\"1\" height=\"1\"/>\n<rect") != definitions.npos) {
        warnings.add_loss(place + ": the letters of a Type 3 font are drawn as coarse pixels");
    }
    for (const std::string_view remark : split(facts.remarks, '\n')) {
        if (!remark.empty()) {
            warnings.add(fmt::format("{}: {}", place, remark));
        }
    }
    return warnings;
}

}  // namespace plotd::pdf
