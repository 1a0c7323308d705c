// The interface of a back end: a Device is configured once and gives each job an Output.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "plotd/drivers/strokes.hpp"
#include "plotd/protocol/descriptor.hpp"
#include "plotd/protocol/options.hpp"

namespace plotd {

// What a driver knows of a job.
struct JobTicket {
    std::string name;  // the client's text: escape it, or leave it out
    Size page;

    // Makes a new file for this job in `folder`, and lists it in the job's report.
    std::function<Descriptor(const std::filesystem::path& folder, std::string_view ending)>
        create_file;
};

// One job on one device. All of its points lie within reach().
class Output : public PageSink {
public:
    // The part of the page's plane that can be drawn on; nothing if all of it can.
    virtual std::optional<Rect> reach() const { return std::nullopt; }

    // Holds nothing back: the client has paused, or wants to see what it has sent.
    virtual void flush() {}

    // Completes the output and puts it safely on disk. Called once and last, for a failed job too.
    virtual void finish() = 0;

    // Whatever came out otherwise than the client asked.
    virtual std::vector<std::string> warnings() const { return {}; }
};

// Making a Device checks its options and touches nothing. Its calls come from many threads at once.
class Device {
public:
    virtual ~Device() = default;

    // For a job that names no page.
    virtual Size default_page() const { return {210, 297}; }

    virtual std::unique_ptr<Output> open(const JobTicket& job) const = 0;
};

// What a driver makes a Device from.
struct DeviceSetup {
    std::string target;
    OptionReader options;  // those that the driver does not ask for are refused
    std::filesystem::path profile_folder;

    // The target, as the folder that takes a file for each job.
    std::filesystem::path folder() const;
};

}  // namespace plotd
