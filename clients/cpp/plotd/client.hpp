// The C++ client of plotd.
//
//     plotd::Client plot = plotd::connect();
//     plot.move(10, 10);
//     plot.draw(100, 50);
//     std::cout << plot.end().files.at(0);
#pragma once

#include <string>

#include "plotd/canvas.hpp"
#include "plotd/protocol/base/descriptor.hpp"
#include "plotd/protocol/base/read_buffer.hpp"
#include "plotd/protocol/reply.hpp"

namespace plotd {

// The daemon refused something. Drawing is sent ahead, so this may be about an earlier call.
class DaemonError : public Error {
public:
    explicit DaemonError(Fault fault) : Error(fault.message), fault_(std::move(fault)) {}
    const Fault& fault() const { return fault_; }

private:
    Fault fault_;
};

struct ResumeOptions {
    double back_mm = 0;       // draw this much ink again
    bool confirm = false;     // although the machine may have lost its position
    bool from_start = false;  // begin again, placed as the machine is now
    std::uint64_t stop = 0;   // the one that is answered; 0 for the present one
    std::string remedy;       // the name of one of that stop's
};

// One connection, which draws one job at a time. For one thread at a time. Every call may throw
// Error.
class Client final : public Canvas {
public:
    // On a connected socket.
    explicit Client(Descriptor socket, const std::string& token = "");

    // Sends what is still held back; the daemon then ends the job.
    ~Client() override;

    // The daemon's version, and those of its limits that a client must know.
    const Welcome& welcome() const { return welcome_; }

    // Starts a job and gives its number. Without it, drawing starts one on the default device.
    // `devices` is a name, or several with commas between them.
    std::uint64_t open(const std::string& devices = "", Options options = {});
    std::uint64_t open(const Open& job) { return ask<Opened>(job).job; }

    void flush() override;

    // Returns when all that was drawn is safely on disk.
    Synced sync() { return ask<Synced>(Sync{}); }

    // With `wait`, returns only when the job has been drawn.
    JobReport end(bool wait = false) { return ask<JobReport>(End{wait}); }

    DeviceList devices() { return ask<DeviceList>(ListDevices{}); }
    Status status() { return ask<Status>(GetStatus{}); }

    // The ports and sound cards that are plugged in.
    DeviceList scan() { return ask<DeviceList>(ListDevices{true}); }

    // The web console's address, with its token.
    std::string console() { return ask<ConsoleLink>(GetConsole{}).url; }

    // Changes a device's options, and gives all of them. An empty value forgets that setting.
    DeviceReport set(const std::string& device, Options settings = {}, bool resets = false) {
        return ask<DeviceReport>(
            DeviceRequest{DeviceRequest::Verb::set, device, {}, std::move(settings), resets});
    }
    DeviceReport add(const std::string& name, const std::string& uri, bool is_default = false) {
        return ask<DeviceReport>(
            DeviceRequest{DeviceRequest::Verb::add, name, {}, {}, false, uri, is_default});
    }
    DeviceList remove(const std::string& name) {
        return ask<DeviceList>(DeviceRequest{DeviceRequest::Verb::remove, name});
    }
    DeviceList reload() { return ask<DeviceList>(DeviceRequest{DeviceRequest::Verb::reload}); }

    // Opens the port, and proposes a URI for the machine that answers there.
    DeviceReport identify(const std::string& port) {
        return ask<DeviceReport>(
            DeviceRequest{DeviceRequest::Verb::identify, "", {}, {}, false, port});
    }

    // Set-up is a dialogue: begin it, and answer each question until one has the form "done".
    Question set_up(const std::string& port = "") {
        return ask<Question>(DeviceRequest{.verb = DeviceRequest::Verb::set_up, .uri = port});
    }
    Question answer(const std::string& text, bool goes_back = false) {
        return ask<Question>(DeviceRequest{
            .verb = DeviceRequest::Verb::set_up, .answer = text, .goes_back = goes_back});
    }

    // Stores a name in the machine. With an empty one it only asks for the machine's own.
    DeviceReport name_machine(const std::string& device, const std::string& name = "") {
        DeviceRequest request{DeviceRequest::Verb::name, device};
        request.machine_name = name;
        return ask<DeviceReport>(request);
    }
    DeviceReport machine_is_same(const std::string& device) {
        return ask<DeviceReport>(DeviceRequest{DeviceRequest::Verb::same, device});
    }
    DeviceReport machine_was_replaced(const std::string& device) {
        return ask<DeviceReport>(DeviceRequest{DeviceRequest::Verb::replaced, device});
    }

    // For these, the device may be left out where there is only one machine.
    DeviceReport pen_up(const std::string& device = "") {
        return ask<DeviceReport>(DeviceRequest{DeviceRequest::Verb::pen_up, device});
    }
    DeviceReport pen_down(const std::string& device = "") {
        return ask<DeviceReport>(DeviceRequest{DeviceRequest::Verb::pen_down, device});
    }
    DeviceReport home(const std::string& device = "") {
        return ask<DeviceReport>(DeviceRequest{DeviceRequest::Verb::home, device});
    }
    DeviceReport set_origin(const std::string& device = "") {
        return ask<DeviceReport>(DeviceRequest{DeviceRequest::Verb::set_origin, device});
    }
    DeviceReport set_corner(const std::string& device = "") {
        return ask<DeviceReport>(DeviceRequest{DeviceRequest::Verb::set_corner, device});
    }
    DeviceReport motors_off(const std::string& device = "") {
        return ask<DeviceReport>(DeviceRequest{DeviceRequest::Verb::motors_off, device});
    }
    DeviceReport jog(double dx, double dy, const std::string& device = "") {
        return ask<DeviceReport>(DeviceRequest{DeviceRequest::Verb::jog, device, {dx, dy}});
    }

    JobList jobs() { return ask<JobList>(ListJobs{}); }

    // For these, job 0 is the only active one.
    JobReport show(std::uint64_t job = 0) { return control(JobRequest::Verb::show, job); }
    JobReport pause(std::uint64_t job = 0) { return control(JobRequest::Verb::pause, job); }
    JobReport start(std::uint64_t job = 0) { return resume(job); }
    JobReport trace(std::uint64_t job = 0) { return control(JobRequest::Verb::trace, job); }
    JobReport cancel(std::uint64_t job = 0) { return control(JobRequest::Verb::cancel, job); }
    JobReport resume(std::uint64_t job = 0, const ResumeOptions& how = {}) {
        JobRequest request{JobRequest::Verb::resume, job, how.back_mm, how.confirm};
        request.from_start = how.from_start;
        request.stop = how.stop;
        request.remedy = how.remedy;
        return ask<JobReport>(request);
    }

    // `changes` has the devices and the options that are to differ from the first time.
    JobReport reprint(std::uint64_t job, const Open& changes = {}) {
        return ask<JobReport>(JobRequest{JobRequest::Verb::reprint, job, 0, false, changes});
    }

    // A part of a job's journal. `offset` is 0, or the last part's `next`.
    Chunk fetch(std::uint64_t job, std::uint64_t offset = 0) {
        return ask<Chunk>(Fetch{job, offset});
    }

    // Reports each change of a job, or of all jobs where it is 0, until that job is over. If
    // `listener` gives false it returns sooner, and this connection is of no further use.
    void watch(std::uint64_t job, const std::function<bool(const JobReport&)>& listener);

    // Any request that has a reply.
    template <class Answer>
    Answer ask(const Command& request) {
        Reply reply = exchange(request);
        if (!std::holds_alternative<Answer>(reply)) {
            throw Error("the daemon's reply does not fit the request");
        }
        return std::get<Answer>(std::move(reply));
    }

private:
    void send(const DrawingCommand& command, std::uint64_t line) override;
    JobReport control(JobRequest::Verb verb, std::uint64_t job) {
        return ask<JobReport>(JobRequest{verb, job});
    }
    Reply exchange(const Command& request);
    void submit(const Command& request);
    Reply await_reply();
    void write_out();
    void throw_if_refused();
    std::optional<Reply> read_reply();

    Descriptor socket_;
    ReadBuffer input_;
    Welcome welcome_;
    std::string output_;
    std::uint64_t requests_ = 0;
};

// `address` is a socket's path or tcp://HOST:PORT, by default $PLOTD_SOCKET or the daemon's
// default. TCP needs a token, by default $PLOTD_TOKEN.
Client connect(const std::string& address = "", const std::string& token = "");

}  // namespace plotd
