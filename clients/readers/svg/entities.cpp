#include "plotd/clients/readers/svg/entities.hpp"

#define XML_DTD  // without this, expat.h hides its guard against entity bombs
#include <expat.h>
#include <fmt/format.h>

#include "plotd/clients/readers/svg/scanner.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::svg {
namespace {

constexpr std::uint64_t steps_an_expanded_byte = 16;

// The place of the last reference to any entity but XML's own five.
std::optional<std::size_t> last_reference(std::string_view text) {
    std::optional<std::size_t> last;
    constexpr std::array predefined{"", "amp", "lt", "gt", "quot", "apos"};
    for (std::size_t at = text.find('&'); at != text.npos; at = text.find('&', at + 1)) {
        Scanner in(text.substr(at + 1));
        const std::string_view name = in.take_while(
            [](char c) { return is_identifier_character(c) || c == '.' || c == ':'; });
        if (in.take(';') && std::ranges::count(predefined, name) == 0) {
            last = at;
        }
    }
    return last;
}

// Copies the markup as it stands, so that lines keep their numbers, unless an entity holds line
// ends.
struct EntityWriter {
    XML_Parser parser;
    ExpandedText result;
    bool is_in_prolog = true;
    std::size_t nesting_entities = 0;  // their values have references, and expat recurses for each

    void copy(std::string_view markup) {
        result.text += markup;
        if (is_in_prolog && markup.find('&') != markup.npos &&
            ++nesting_entities > max_svg_nesting) {
            XML_StopParser(parser, XML_FALSE);
        }
    }

    void write_start_tag(const char* name, const char** attributes) {
        is_in_prolog = false;
        std::string& text = result.text;
        const std::size_t start = text.size();
        XML_DefaultCurrent(parser);
        if (text.find('&', start) != text.npos) {
            const std::string tag = text.substr(start);
            text.erase(start).append("<").append(name);
            for (int i = 0; i < XML_GetSpecifiedAttributeCount(parser); i += 2) {
                text += fmt::format(" {}={}", attributes[i], quoted_attribute(attributes[i + 1]));
            }
            text.append(std::ranges::count(tag, '\n'), '\n') += tag.ends_with("/>") ? "/>" : ">";
        }
    }
};

void listen_with(EntityWriter& writer) {
    XML_SetUserData(writer.parser, &writer);
    XML_SetDefaultHandlerExpand(writer.parser, [](void* self, const char* markup, int size) {
        static_cast<EntityWriter*>(self)->copy({markup, markup + size});
    });
    XML_SetStartElementHandler(writer.parser, [](void* self, auto name, auto attributes) {
        static_cast<EntityWriter*>(self)->write_start_tag(name, attributes);
    });
    XML_SetExternalEntityRefHandler(writer.parser, [](auto parser, auto, auto, auto, auto) -> int {
        ExpandedText& result = static_cast<EntityWriter*>(XML_GetUserData(parser))->result;
        result.external_references.push_back(result.text.size());
        return XML_STATUS_OK;
    });
}

std::string cause_of(XML_Error fault, const Budget& budget) {
    switch (fault) {
    case XML_ERROR_AMPLIFICATION_LIMIT_BREACH:
        return OverBudget(budget.limits().work).what();
    case XML_ERROR_ABORTED:
    case XML_ERROR_RECURSIVE_ENTITY_REF:
        return fmt::format("its entities pass the SVG nesting limit of {}", max_svg_nesting);
    default:
        return fmt::format("malformed XML: {}", XML_ErrorString(fault));
    }
}

}  // namespace

ExpandedText expand_entities(std::string text, const std::string& name, const Budget& budget) {
    const std::optional<std::size_t> last = last_reference(text);
    if (!last) {
        return {std::move(text), {}};
    }
    // Unless a document is standalone, expat drops undeclared entities without a word. So the
    // file's own declaration becomes a plain processing instruction, behind one that says so.
    if (trim(text).starts_with("<?xml ")) {
        text[text.find('x')] = '_';
    }
    // Illustrator uses entities only at the top of a file, so expat stops after the last one.
    const std::size_t end = std::min(text.find('<', *last), text.size());
    const std::string head = "<?xml version='1.0' standalone='yes'?>" + text.substr(0, end);

    const std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser(XML_ParserCreate("UTF-8"),
                                                                         XML_ParserFree);
    EntityWriter writer{parser.get()};
    listen_with(writer);
    XML_SetBillionLaughsAttackProtectionMaximumAmplification(parser.get(), 1);
    XML_SetBillionLaughsAttackProtectionActivationThreshold(
        parser.get(), head.size() + (budget.allowance() - budget.spent()) / steps_an_expanded_byte);
    if (XML_Parse(parser.get(), head.data(), static_cast<int>(head.size()), 0) != XML_STATUS_OK) {
        throw Error(fmt::format("{}:{}: {}", name, XML_GetCurrentLineNumber(parser.get()),
                                cause_of(XML_GetErrorCode(parser.get()), budget)));
    }
    const std::size_t unread = head.size() - XML_GetCurrentByteIndex(parser.get());
    writer.result.text.append(text, end - unread);
    return std::move(writer.result);
}

}  // namespace plotd::svg
