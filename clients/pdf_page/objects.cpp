#include "plotd/clients/pdf_page/objects.hpp"

#include <qpdf/Pipeline.hh>

namespace plotd::pdf {
namespace {

class ChargedBytes final : public Pipeline {
public:
    explicit ChargedBytes(const Budget& budget) : Pipeline("bytes", nullptr), budget_(budget) {}

    void write(const unsigned char* data, std::size_t size) override {
        budget_.spend(4 * std::uint64_t{size});  // a string that grows needs room for its copy too
        bytes.append(reinterpret_cast<const char*>(data), size);
    }
    void finish() override {}

    std::string bytes;

private:
    const Budget& budget_;
};

}  // namespace

Object entry(Object holder, const std::string& key) {
    Object dictionary = holder.isStream() ? holder.getDict() : holder;
    return dictionary.isDictionary() ? dictionary.getKey(key) : Object::newNull();
}

std::vector<Object> items_of(Object object) {
    if (object.isArray()) {
        return object.getArrayAsVector();
    }
    return object.isNull() ? std::vector<Object>() : std::vector{object};
}

double number_or(Object object, double otherwise) {
    return object.isNumber() ? object.getNumericValue() : otherwise;
}

std::vector<double> numbers_of(const Object& array) {
    std::vector<double> numbers;
    for (const Object& item : items_of(array)) {
        numbers.push_back(number_or(item, 0));
    }
    return numbers;
}

Rect rectangle_of(const Object& array) {
    const std::vector<double> numbers = numbers_of(array);
    Rect rectangle = Rect::none();
    if (numbers.size() == 4) {
        rectangle.include({numbers[0], numbers[1]});
        rectangle.include({numbers[2], numbers[3]});
    }
    return rectangle;
}

Object to_array(const Rect& rectangle) {
    return Object::newArray(
        Object::Rectangle(rectangle.left, rectangle.top, rectangle.right, rectangle.bottom));
}

Affine matrix_of(const Object& array) {
    const std::vector<double> m = numbers_of(array);
    return m.size() == 6 ? Affine{m[0], m[1], m[2], m[3], m[4], m[5]} : Affine{};
}

std::optional<std::string> decode(Object stream, const Budget& budget) {
    ChargedBytes sink(budget);
    const bool is_decoded =
        stream.isStream() && stream.pipeStreamData(nullptr, 0, qpdf_dl_all, true);
    if (is_decoded) {
        stream.pipeStreamData(&sink, 0, qpdf_dl_all, true);
    }
    budget.spend(0);  // qpdf swallows what a pipeline throws
    return is_decoded ? std::optional(std::move(sink.bytes)) : std::nullopt;
}

std::string decode_content(const Object& stream, const Budget& budget) {
    std::optional<std::string> content = decode(stream, budget);
    if (!content) {
        throw Error("its content is packed in a way that is not known");
    }
    return std::move(*content);
}

Object dictionary_in(Object holder, const std::string& key) {
    if (!holder.getKey(key).isDictionary()) {
        holder.replaceKey(key, Object::newDictionary());
    }
    return holder.getKey(key);
}

Object new_form(QPDF& file, const std::string& content, const Rect& box, const Object& resources) {
    Object form = Object::newStream(&file, content);
    form.getDict().replaceKey("/Subtype", Object::newName("/Form"));
    form.getDict().replaceKey("/BBox", to_array(box));
    form.getDict().replaceKey("/Resources", resources);
    return form;
}

}  // namespace plotd::pdf
