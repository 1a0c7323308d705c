#include "plotd/daemon/web/upload.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include "plotd/daemon/web/reader_process.hpp"
#include "plotd/protocol/base/descriptor.hpp"
#include "plotd/protocol/base/scratch_folder.hpp"
#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/job_options.hpp"

namespace plotd::web {
namespace {

// Each value is joined to its option, so that none can be taken for an option itself.
std::vector<std::string> reader_arguments(OptionReader& query, const std::filesystem::path& socket,
                                          const std::string& file) {
    std::vector<std::string> arguments{
        "plotctl",         "--socket=" + socket.string(), "--json", "plot", file, "--dry-run",
        "--set=journal=on"};
    for (const char* key : {"name", "device", "fill", "sheet", "dpi", "pen-down"}) {
        if (const std::string value = query.text(key).value_or(""); !value.empty()) {
            arguments.push_back(fmt::format("--{}={}", key, printable(value)));
        }
    }
    for (const OptionSpec& spec : JobOptions::table()) {
        const std::string value = query.text(spec.name).value_or("");
        // `fit=off` is not passed on, so that a margin still turns fitting on.
        const bool is_unticked =
            spec.type == OptionType::flag && query.flag(spec.name) == false && spec.name == "fit";
        if (!value.empty() && !is_unticked && spec.name != "name" && spec.name != "dry-run" &&
            spec.name != "journal") {
            arguments.push_back(fmt::format("--set={}={}", spec.name, printable(value)));
        }
    }
    query.text("token");
    query.refuse_unknown();
    return arguments;
}

}  // namespace

std::string try_upload(const HttpRequest& request, const std::filesystem::path& socket,
                       const ClientStream& client) {
    OptionReader query(request.query);
    const std::string name = query.text("name").value_or("");
    const std::string file = file_name_for(name);
    const std::vector<std::string> arguments = reader_arguments(query, socket, file);
    const ScratchFolder folder;
    Descriptor::open(folder.path() / file, O_WRONLY | O_CREAT).write(request.read_body());

    return run_plotctl(arguments, folder.path(), name, client);
}

}  // namespace plotd::web
