#include "plotd/clients/pdf_page/layers.hpp"

#include "plotd/clients/readers/svg/entities.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd::pdf {
namespace {

std::string name_of(const Object& group) {
    Object name = entry(group, "/Name");
    const std::string text = name.isString() ? name.getUTF8Value() : "";
    // Some programs end a name with a zero byte.
    return printable(trim(std::string_view(text).substr(0, text.find('\0'))));
}

std::string start_tag(const Object& group) {
    return "<g plotd-layer=" + svg::quoted_attribute(name_of(group)) + '>';
}

}  // namespace

// Content that depends on several groups goes into the layer of the first group.
std::string Layers::enter(const Object& condition) {
    const std::vector<Object> members = items_of(entry(condition, "/OCGs"));
    Object group = members.empty() ? condition : members.front();
    if (properties_.isNull() || !group.isIndirect() || name_of(group).empty()) {
        return "<g>";
    }
    entered_.insert(group.getObjGen());
    return start_tag(group);
}

std::vector<Object> Layers::entered_groups() const {
    std::vector<Object> groups = items_of(entry(properties_, "/OCGs"));
    std::erase_if(groups,
                  [&](const Object& group) { return !entered_.contains(group.getObjGen()); });
    return groups;
}

std::string Layers::declarations() const {
    std::string text;
    for (const Object& group : entered_groups()) {
        text += start_tag(group) + "</g>";
    }
    return text;
}

bool Layers::switch_on(std::span<const std::string> names) {
    Object view = entry(properties_, "/D");
    if (names.empty() || !view.isDictionary()) {
        return false;
    }
    std::vector<Object> on = items_of(entry(view, "/ON"));
    std::vector<Object> off = items_of(entry(view, "/OFF"));
    const std::vector<Object> groups = entered_groups();
    for (const std::string& name : names) {
        std::vector<Object> named = groups;
        std::erase_if(named, [&](const Object& group) {
            return lowercase(name_of(group)) != lowercase(name);
        });
        for (std::size_t i = 0; named.empty() && i < groups.size(); ++i) {
            if (std::to_string(i + 1) == name) {
                named.push_back(groups[i]);
            }
        }
        for (const Object& group : named) {
            on.push_back(group);
            std::erase_if(
                off, [&](const Object& other) { return other.getObjGen() == group.getObjGen(); });
        }
    }
    view.replaceKey("/ON", Object::newArray(on));
    view.replaceKey("/OFF", Object::newArray(off));
    return true;
}

}  // namespace plotd::pdf
