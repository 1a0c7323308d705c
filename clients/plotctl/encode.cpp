// Writes the requests that `plot` would send for a file. The console makes its previews from them,
// and the Python package takes files in through them.

#include <fcntl.h>
#include <fmt/format.h>

#include "plotd/clients/plotctl/commands.hpp"
#include "plotd/clients/plotctl/sending.hpp"
#include "plotd/clients/readers/formats.hpp"
#include "plotd/protocol/base/descriptor.hpp"
#include "plotd/protocol/binary/writer.hpp"
#include "plotd/protocol/geometry/notation.hpp"
#include "plotd/protocol/own_page.hpp"
#include "plotd/protocol/reading_options.hpp"
#include "plotd/protocol/text/json.hpp"

namespace plotd::cli {
namespace {

class RequestFile final : public Canvas {
public:
    RequestFile(const std::string& path, const Open& job)
        : file_(Descriptor::open(path, O_WRONLY | O_CREAT | O_TRUNC)) {
        binary::append_request(bytes_, job);
    }

    void flush() override {
        Canvas::flush();
        file_.write(std::exchange(bytes_, {}));
    }

private:
    void send(const DrawingCommand& command, std::uint64_t line) override {
        binary::append_request(bytes_, command, line);
        if (bytes_.size() > 1U << 20) {
            file_.write(std::exchange(bytes_, {}));
        }
    }

    Descriptor file_;
    std::string bytes_;
};

struct FileFacts {
    std::uint64_t sheets;
    std::vector<std::string> warnings;
    std::vector<std::string> losses;
    std::vector<std::string> warnings_on_looks;  // in their place, if the Appearance is shown
    std::vector<std::string> losses_on_looks;
    std::vector<std::string> options;         // the reading options that matter to it
    std::vector<std::string> ignored;         // a sentence for each one given that does not
    std::vector<std::string> driver_options;  // KEY=VALUE for each --set that is no job option
    std::vector<std::string> asks_for;        // KEY=VALUE for each job option of the file's own
    std::string page;                         // the job's, as WxH
    std::vector<double> shift;                // x and y by which it is moved to keep its origin

    static void fields(auto& self, auto&& visit) {
        visit("sheets", self.sheets);
        visit("warnings", self.warnings);
        visit("losses", self.losses);
        visit("warnings_on_looks", self.warnings_on_looks);
        visit("losses_on_looks", self.losses_on_looks);
        visit("options", self.options);
        visit("ignored", self.ignored);
        visit("driver_options", self.driver_options);
        visit("asks_for", self.asks_for);
        visit("page", self.page);
        visit("shift", self.shift);
    }
};

std::vector<std::string> as_settings(const Options& options) {
    std::vector<std::string> settings;
    for (const auto& [key, value] : options) {
        settings.push_back(fmt::format("{}={}", key, value));
    }
    return settings;
}

}  // namespace

int run_encode(const Arguments& arguments) {
    const std::unique_ptr<Drawing> drawing = open_drawing(arguments.input, arguments.reading);
    const Open job = job_for(*drawing, arguments);
    RequestFile requests(arguments.output, job);
    const JobOptions options = JobOptions::parse(job.options);
    const Size page = options.page.value_or(arguments.device_page);
    drawing->draw(requests);
    requests.flush();

    const ReaderRemarks& on_looks = drawing->facts.warnings.on_looks;
    FileFacts facts{drawing->sheets(), drawing->notes(), drawing->losses(), drawing->notes(),
                    on_looks.losses};
    std::ranges::copy(drawing->warnings(), std::back_inserter(facts.warnings));
    std::ranges::copy(on_looks.warnings, std::back_inserter(facts.warnings_on_looks));
    for (const OptionSpec& spec : reading_options()) {
        if (takes_option(arguments.input, spec.name)) {
            facts.options.emplace_back(spec.name);
        }
    }
    facts.ignored = unused_options(arguments.input, arguments.reading);
    facts.driver_options = as_settings(arguments.driver_options);
    facts.asks_for = as_settings(drawing->job().options);
    facts.page = to_string(page);
    if (const std::optional<PagePoint> shift = shift_to_origin(options, page)) {
        facts.shift = {shift->x, shift->y};
    }
    fmt::print("{}\n", text::json(facts));
    return 0;
}

}  // namespace plotd::cli
