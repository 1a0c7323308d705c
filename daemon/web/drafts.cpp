#include "plotd/daemon/web/drafts.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <boost/algorithm/string/replace.hpp>

#include "plotd/daemon/web/http.hpp"
#include "plotd/protocol/base/child_process.hpp"
#include "plotd/protocol/binary/reader.hpp"

namespace plotd::web {
namespace {

constexpr std::size_t most_drafts = 4;
constexpr const char* requests_name = "requests";
constexpr ChildLimits reader_limits{120, std::uint64_t{2} << 30, std::uint64_t{256} << 20};

// It keeps its file open, so a later reading of the draft does not disturb it.
struct RequestStream {
    explicit RequestStream(const std::filesystem::path& path)
        : file(Descriptor::open(path, O_RDONLY)) {}

    Descriptor file;
    ReadBuffer input{[this](std::span<char> space) { return file.read(space); }};
    binary::Reader reader{input, SIZE_MAX};
};

WholeDrawing drawing_in(const std::filesystem::path& path, const std::string& name) {
    const auto stream = std::make_shared<RequestStream>(path);
    const auto commands = [stream, name](const auto& run) {
        try {
            while (const std::optional<Command> command = stream->reader.next()) {
                run(std::get<DrawingCommand>(*command));
            }
        } catch (const Interrupted&) {
            throw;
        } catch (const Error& error) {
            const std::uint64_t line = stream->reader.position().line;
            throw line == 0 ? error : Error(fmt::format("{}:{}: {}", name, line, error.what()));
        }
    };
    return {std::get<Open>(stream->reader.next().value()), commands};
}

std::string file_name_for(const std::string& name) {
    const std::string ending = lowercase(std::filesystem::path(name).extension().string());
    const bool is_plain =
        ending.size() <= 8 &&
        ending.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789", 1) == std::string::npos;
    return "sent-file" + (is_plain ? ending : "");
}

}  // namespace

Draft::Draft(const std::string& name, std::string_view content)
    : name_(name.empty() ? "upload" : printable(name)), file_(file_name_for(name)) {
    Descriptor::open(folder_.path() / file_, O_WRONLY | O_CREAT).write(content);
}

WholeDrawing Draft::read(const Options& reading, const Budget& budget) {
    if (last_reading_ != reading) {
        last_reading_.reset();
        toolpath.reset();
        remove(folder_.path() / requests_name);
        run_reader(reading, budget);
        last_reading_ = reading;
    }
    WholeDrawing drawing = drawing_in(folder_.path() / requests_name, name_);
    if (drawing.request.options["name"] == file_) {
        drawing.request.options["name"] = name_;
    }
    drawing.remarks =
        remarks_of({facts.at("warnings"), facts.at("losses")},
                   ReaderRemarks{facts.at("warnings_on_looks"), facts.at("losses_on_looks")});
    return drawing;
}

// Each value is joined to its flag, so that none can be taken for a flag itself.
void Draft::run_reader(const Options& reading, const Budget& budget) {
    ChildCommand command{{program_beside_this("plotctl"), "encode", file_, requests_name},
                         folder_.path()};
    command.limits = reader_limits;
    for (const auto& [key, value] : reading) {
        command.words.push_back(fmt::format("--{}={}", key, printable(value)));
    }
    static std::mutex one_at_a_time;
    const std::lock_guard lock(one_at_a_time);
    budget.check();
    const ChildOutcome outcome = ChildProcess(command).wait([&] { budget.check(); }).outcome();
    if (outcome.kind == ChildOutcome::Kind::killed) {
        throw HttpError(422, fmt::format("reading it passed the limits of {} seconds and {} GiB",
                                         reader_limits.seconds, reader_limits.memory_bytes >> 30));
    }
    if (outcome.kind == ChildOutcome::Kind::not_found) {
        throw HttpError(422, "plotctl was not found beside plotd");
    }
    if (outcome.kind == ChildOutcome::Kind::failed) {
        std::string complaint = outcome.errors.substr(0, outcome.errors.find('\n'));
        boost::replace_first(complaint, "plotctl: ", "");
        const auto is_meant = [&](const auto& option) {
            return complaint.starts_with(OptionError(option.first, "").what());
        };
        const auto option = std::ranges::find_if(reading, is_meant);
        throw HttpError(422, boost::replace_all_copy(complaint, file_, name_),
                        option == reading.end() ? "" : option->first);
    }
    facts = text::Json::parse(outcome.out);
    for (const char* list : {"warnings", "losses", "warnings_on_looks", "losses_on_looks"}) {
        for (text::Json& remark : facts.at(list)) {
            boost::replace_all(remark.get_ref<std::string&>(), file_, name_);
        }
    }
}

void Drafts::add(const std::string& key, std::shared_ptr<Draft> draft) {
    const std::lock_guard lock(mutex_);
    drafts_.emplace_front(key, std::move(draft));
    drafts_.resize(std::min(drafts_.size(), most_drafts));
}

std::shared_ptr<Draft> Drafts::find(const std::string& key) {
    const std::lock_guard lock(mutex_);
    const auto found =
        std::ranges::find(drafts_, key, [](const auto& entry) { return entry.first; });
    if (found == drafts_.end()) {
        return nullptr;
    }
    drafts_.splice(drafts_.begin(), drafts_, found);
    return found->second;
}

}  // namespace plotd::web
