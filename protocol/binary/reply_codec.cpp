#include "plotd/protocol/binary/reply_codec.hpp"

#include <stdexcept>
#include <type_traits>

#include "plotd.pb.h"
#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/binary/frame.hpp"

namespace plotd::binary {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

const FieldDescriptor* field_of(const Message& message, const char* name) {
    const FieldDescriptor* const field = message.GetDescriptor()->FindFieldByName(name);
    if (field == nullptr) {
        throw std::logic_error(std::string("plotd.proto lacks the field ") + name);
    }
    return field;
}

// A file's name need not be UTF-8, but a Protobuf string must be.
std::string as_utf8(const std::string& text) {
    return is_utf8(text) ? text : printable(text);
}

template <class Record>
void store(Message& message, const Record& record) {
    const auto& access = *message.GetReflection();
    Record::fields(record, [&]<class T>(const char* name, const T& value) {
        const FieldDescriptor* const field = field_of(message, name);
        if constexpr (std::is_same_v<T, bool>) {
            access.SetBool(&message, field, value);
        } else if constexpr (std::is_same_v<T, std::uint64_t>) {
            access.SetUInt64(&message, field, value);
        } else if constexpr (std::is_same_v<T, double>) {
            access.SetDouble(&message, field, value);
        } else if constexpr (std::is_same_v<T, std::string>) {
            access.SetString(&message, field, as_utf8(value));
        } else if constexpr (std::is_same_v<T, Bytes>) {
            access.SetString(&message, field, value.value);
        } else if constexpr (std::is_same_v<T, JobState>) {
            access.SetString(&message, field, std::string(to_string(value)));
        } else if constexpr (std::is_same_v<T, std::vector<std::string>>) {
            for (const std::string& item : value) {
                access.AddString(&message, field, as_utf8(item));
            }
        } else {
            for (const auto& item : value) {
                store(*access.AddMessage(&message, field), item);
            }
        }
    });
}

template <class Record>
Record load(const Message& message) {
    const auto& access = *message.GetReflection();
    Record record;
    Record::fields(record, [&]<class T>(const char* name, T& value) {
        const FieldDescriptor* const field = field_of(message, name);
        if constexpr (std::is_same_v<T, bool>) {
            value = access.GetBool(message, field);
        } else if constexpr (std::is_same_v<T, std::uint64_t>) {
            value = access.GetUInt64(message, field);
        } else if constexpr (std::is_same_v<T, double>) {
            value = access.GetDouble(message, field);
        } else if constexpr (std::is_same_v<T, std::string>) {
            value = access.GetString(message, field);
        } else if constexpr (std::is_same_v<T, Bytes>) {
            value = {access.GetString(message, field)};
        } else if constexpr (std::is_same_v<T, JobState>) {
            value = parse_job_state(access.GetString(message, field));
        } else {
            for (int i = 0; i < access.FieldSize(message, field); ++i) {
                if constexpr (std::is_same_v<T, std::vector<std::string>>) {
                    value.push_back(access.GetRepeatedString(message, field, i));
                } else {
                    using Item = typename T::value_type;
                    value.push_back(load<Item>(access.GetRepeatedMessage(message, field, i)));
                }
            }
        }
    });
    return record;
}

// Tries the kinds of Reply from the `index`th on.
template <std::size_t index = 0>
Reply load_answer(const wire::Reply& message) {
    if constexpr (index == std::variant_size_v<Reply>) {
        throw Error("the daemon's reply is of no kind that this version knows");
    } else {
        using Record = std::variant_alternative_t<index, Reply>;
        const auto& access = *wire::Reply::GetReflection();
        const FieldDescriptor* const field = field_of(message, Record::kind);
        return access.HasField(message, field) ? load<Record>(access.GetMessage(message, field))
                                               : load_answer<index + 1>(message);
    }
}

}  // namespace

std::string encode_reply(const Reply& reply) {
    wire::Reply message;
    std::visit(
        [&]<class Record>(const Record& record) {
            const FieldDescriptor* const field = field_of(message, Record::kind);
            store(*wire::Reply::GetReflection()->MutableMessage(&message, field), record);
        },
        reply);
    std::string frame;
    append_frame(frame, message);
    return frame;
}

Reply decode_reply(std::string_view message) {
    wire::Reply reply;
    if (!reply.ParseFromArray(message.data(), static_cast<int>(message.size()))) {
        throw Error("the answer is not a Reply of plotd.proto; is that plotd at the other end?");
    }
    return load_answer(reply);
}

}  // namespace plotd::binary
