#include "plotd/daemon/web/drafts.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include "plotd/daemon/spool/random_digits.hpp"
#include "plotd/daemon/web/reader_process.hpp"

namespace plotd::web {
namespace {

constexpr std::size_t most_drafts = 4;
constexpr const char* requests_name = "requests";

constexpr const char* end_name = "end";

// It keeps its file open, so a later reading of the draft does not disturb it.
class RequestStream {
public:
    explicit RequestStream(const std::filesystem::path& path)
        : file_(Descriptor::open(path, O_RDONLY)) {}

    binary::Reader& reader() { return reader_; }

private:
    Descriptor file_;
    ReadBuffer input_{[this](std::span<char> space) { return file_.read(space); }};
    binary::Reader reader_{input_, SIZE_MAX};
};

WholeDrawing drawing_in(const std::filesystem::path& path, const std::string& name) {
    const auto stream = std::make_shared<RequestStream>(path);
    return {std::get<Open>(stream->reader().next().value()), [stream, name](const auto& run) {
                try {
                    while (const std::optional<Command> command = stream->reader().next()) {
                        run(std::get<DrawingCommand>(*command));
                    }
                } catch (const Interrupted&) {
                    throw;
                } catch (const Error& error) {
                    const std::uint64_t line = stream->reader().position().line;
                    throw line == 0 ? error
                                    : Error(fmt::format("{}:{}: {}", name, line, error.what()));
                }
            }};
}

}  // namespace

Draft::Draft(std::string name, std::string_view content) : name_(std::move(name)) {
    Descriptor::open(folder_.path() / file_name_for(name_), O_WRONLY | O_CREAT).write(content);
}

Draft::Reading Draft::read(const std::vector<std::string>& flags, const ClientStream& client) {
    const std::lock_guard lock(mutex_);
    if (last_flags_ != flags) {
        last_flags_.reset();
        remove(folder_.path() / requests_name);
        std::vector<std::string> arguments{"plotctl",
                                           "encode",
                                           file_name_for(name_),
                                           requests_name,
                                           "--name=" + printable(name_),
                                           std::string("--end=") + end_name};
        arguments.insert(arguments.end(), flags.begin(), flags.end());
        last_facts_ = {std::string(trim(run_plotctl(arguments, folder_.path(), name_, client)))};
        last_flags_ = flags;
    }
    WholeDrawing drawing = drawing_in(folder_.path() / requests_name, printable(name_));
    End end = std::get<End>(RequestStream(folder_.path() / end_name).reader().next().value());
    drawing.warnings = std::move(end.warnings);
    drawing.losses = std::move(end.losses);
    return {std::move(drawing), last_facts_};
}

std::string Drafts::add(std::shared_ptr<Draft> draft) {
    const std::lock_guard lock(mutex_);
    drafts_.emplace_front(random_digits(), std::move(draft));
    drafts_.resize(std::min(drafts_.size(), most_drafts));
    return drafts_.front().first;
}

std::shared_ptr<Draft> Drafts::find(const std::string& key) {
    const std::lock_guard lock(mutex_);
    const auto found =
        std::ranges::find(drafts_, key, [](const auto& entry) { return entry.first; });
    if (found == drafts_.end()) {
        throw HttpError(404, "that draft is no longer kept; send the file again");
    }
    drafts_.splice(drafts_.begin(), drafts_, found);
    return found->second;
}

}  // namespace plotd::web
