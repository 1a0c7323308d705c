// What the daemon answers. Each reply lists its fields once, by their names in plotd.proto, and the
// binary, text and JSON forms all follow that list.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "plotd/protocol/pen_report.hpp"
#include "plotd/protocol/stop_report.hpp"

namespace plotd {

enum class JobState { open, queued, plotting, paused, held, done, cancelled, failed };

inline bool is_finished(JobState state) {
    return state >= JobState::done;
}

std::string_view to_string(JobState state);
JobState parse_job_state(std::string_view name);

struct Fault {
    std::uint64_t line = 0;
    std::uint64_t request = 0;
    std::uint64_t job = 0;
    std::string message;

    static constexpr const char* kind = "fault";
    static void fields(auto& self, auto&& visit) {
        visit("line", self.line);
        visit("request", self.request);
        visit("job", self.job);
        visit("message", self.message);
    }
};

struct Welcome {
    std::uint64_t version = 0;
    std::string server;
    std::uint64_t message_bytes = 0;
    std::uint64_t work = 0;

    static constexpr const char* kind = "welcome";
    static void fields(auto& self, auto&& visit) {
        visit("version", self.version);
        visit("server", self.server);
        visit("message_bytes", self.message_bytes);
        visit("work", self.work);
    }
};

struct Opened {
    std::uint64_t job = 0;

    static constexpr const char* kind = "opened";
    static void fields(auto& self, auto&& visit) { visit("job", self.job); }
};

struct Synced {
    std::uint64_t job = 0;
    std::uint64_t vertices = 0;

    static constexpr const char* kind = "synced";
    static void fields(auto& self, auto&& visit) {
        visit("job", self.job);
        visit("vertices", self.vertices);
    }
};

// What a job would have been without `optimize`.
struct Unoptimised {
    std::uint64_t strokes = 0;
    double travel_mm = 0;
    double estimate_s = 0;

    static void fields(auto& self, auto&& visit) {
        visit("strokes_before", self.strokes);
        visit("travel_mm_before", self.travel_mm);
        visit("estimate_s_before", self.estimate_s);
    }
    bool operator==(const Unoptimised&) const = default;
};

// What `bridge` and `retrace` have changed, against the same job optimised without them.
struct ShortcutSavings {
    std::uint64_t lifts = 0;
    double seconds = 0;
    double extra_ink_mm = 0;

    static void fields(auto& self, auto&& visit) {
        visit("lifts_saved", self.lifts);
        visit("seconds_saved", self.seconds);
        visit("extra_ink_mm", self.extra_ink_mm);
    }
    bool operator==(const ShortcutSavings&) const = default;
};

struct JobReport {
    std::uint64_t job = 0;
    JobState state = JobState::open;
    std::vector<std::string> files;
    std::vector<std::string> devices;
    std::string name;
    std::string reason;
    std::uint64_t vertices = 0;
    std::uint64_t clipped = 0;
    std::uint64_t strokes = 0;
    double drawn_mm = 0;
    double travel_mm = 0;
    double cut_mm = 0;
    std::vector<std::string> warnings;
    std::uint64_t created = 0;
    double progress = 0;
    double estimate_s = 0;
    double remaining_s = 0;
    bool position_lost = false;
    std::uint64_t wanted_pen = 0;
    std::uint64_t fills = 0;
    std::string page;
    Unoptimised unoptimised;
    bool is_dry_run = false;
    std::vector<PenReport> pens;  // in the order of their first use
    std::uint64_t pen_changes = 0;
    bool is_turned = false;
    std::string wants;
    std::uint64_t copy = 1;
    std::uint64_t copies = 1;
    ShortcutSavings shortcuts;
    double done_mm = 0;
    bool has_started = false;
    bool has_journal = false;
    std::uint64_t stop = 0;
    std::vector<StopReport> stops;  // one for each device on which it stands; `stop` is the first
    double off_page_mm = 0;
    bool is_partial = false;
    std::string solid;
    std::string paper;

    static constexpr const char* kind = "job";
    static void fields(auto& self, auto&& visit) {
        visit("job", self.job);
        visit("state", self.state);
        visit("files", self.files);
        visit("devices", self.devices);
        visit("name", self.name);
        visit("reason", self.reason);
        visit("vertices", self.vertices);
        visit("clipped", self.clipped);
        visit("strokes", self.strokes);
        visit("drawn_mm", self.drawn_mm);
        visit("travel_mm", self.travel_mm);
        visit("cut_mm", self.cut_mm);
        visit("warnings", self.warnings);
        visit("created", self.created);
        visit("progress", self.progress);
        visit("estimate_s", self.estimate_s);
        visit("remaining_s", self.remaining_s);
        visit("position_lost", self.position_lost);
        visit("wanted_pen", self.wanted_pen);
        visit("fills", self.fills);
        visit("page", self.page);
        Unoptimised::fields(self.unoptimised, visit);
        visit("dry_run", self.is_dry_run);
        visit("pens", self.pens);
        visit("pen_changes", self.pen_changes);
        visit("turned", self.is_turned);
        visit("wants", self.wants);
        visit("copy", self.copy);
        visit("copies", self.copies);
        ShortcutSavings::fields(self.shortcuts, visit);
        visit("done_mm", self.done_mm);
        visit("started", self.has_started);
        visit("journal", self.has_journal);
        visit("stop", self.stop);
        visit("stops", self.stops);
        visit("off_page_mm", self.off_page_mm);
        visit("partial", self.is_partial);
        visit("solid", self.solid);
        visit("paper", self.paper);
    }
    bool operator==(const JobReport&) const = default;
};

struct JobList {
    std::vector<JobReport> jobs;

    static constexpr const char* kind = "jobs";
    static void fields(auto& self, auto&& visit) { visit("jobs", self.jobs); }
};

// Not text. The text protocol and JSON write it in hexadecimal.
struct Bytes {
    std::string value;
};

struct Chunk {
    Bytes requests;
    std::uint64_t next = 0;

    static constexpr const char* kind = "chunk";
    static void fields(auto& self, auto&& visit) {
        visit("requests", self.requests);
        visit("next", self.next);
    }
};

// The page of a machine that has not told its size yet.
inline constexpr std::string_view unknown_page = "unknown";

// One of a device's options, as it is now.
struct Setting {
    std::string key;
    std::string value;
    std::string source;
    bool is_live = false;
    std::string values;

    static void fields(auto& self, auto&& visit) {
        visit("key", self.key);
        visit("value", self.value);
        visit("source", self.source);
        visit("live", self.is_live);
        visit("values", self.values);
    }
};

struct DeviceReport {
    std::string name;
    std::string driver;
    std::string state;
    bool is_default = false;
    std::string page;
    std::string uri;
    std::string note;
    std::uint64_t job = 0;
    double refresh_hz = 0;
    std::uint64_t dropped_frames = 0;
    std::uint64_t underruns = 0;
    bool is_machine = false;
    std::vector<Setting> settings;
    std::string machine_name;
    bool takes_name = false;
    bool has_screen = false;
    bool has_pixels = false;
    bool has_margins = false;

    static constexpr const char* kind = "device";
    static void fields(auto& self, auto&& visit) {
        visit("name", self.name);
        visit("driver", self.driver);
        visit("state", self.state);
        visit("default", self.is_default);
        visit("page", self.page);
        visit("uri", self.uri);
        visit("note", self.note);
        visit("job", self.job);
        visit("refresh_hz", self.refresh_hz);
        visit("dropped_frames", self.dropped_frames);
        visit("underruns", self.underruns);
        visit("machine", self.is_machine);
        visit("settings", self.settings);
        visit("machine_name", self.machine_name);
        visit("takes_name", self.takes_name);
        visit("screen", self.has_screen);
        visit("pixels", self.has_pixels);
        visit("margins", self.has_margins);
    }
};

struct DeviceList {
    std::vector<DeviceReport> devices;

    static constexpr const char* kind = "devices";
    static void fields(auto& self, auto&& visit) { visit("devices", self.devices); }
};

struct ConsoleLink {
    std::string url;

    static constexpr const char* kind = "console";
    static void fields(auto& self, auto&& visit) { visit("url", self.url); }
};

struct Status {
    std::string server;
    std::string simd;
    double uptime_s = 0;
    std::uint64_t connections = 0;
    std::uint64_t open_jobs = 0;
    double refresh_hz = 0;
    std::uint64_t dropped_frames = 0;
    std::uint64_t underruns = 0;

    static constexpr const char* kind = "status";
    static void fields(auto& self, auto&& visit) {
        visit("server", self.server);
        visit("simd", self.simd);
        visit("uptime_s", self.uptime_s);
        visit("connections", self.connections);
        visit("open_jobs", self.open_jobs);
        visit("refresh_hz", self.refresh_hz);
        visit("dropped_frames", self.dropped_frames);
        visit("underruns", self.underruns);
    }
};

struct Choice {
    std::string value;  // to give as the answer
    std::string label;  // for a button or a menu

    static void fields(auto& self, auto&& visit) {
        visit("value", self.value);
        visit("label", self.label);
    }
};

// One turn of set-up. A client only shows it, and sends back what its user has typed or chosen.
struct Question {
    std::string form;  // choice, yes-no, text, port, ready, wait or done
    std::string text;
    std::string hint;
    std::vector<Choice> choices;
    std::string usual;               // what an empty answer stands for
    std::vector<std::string> notes;  // on what has happened since the last question
    std::string fault;               // why the last answer was refused, or what did not work
    bool can_go_back = false;
    std::string device;  // that was saved, when it is done

    static constexpr const char* kind = "question";
    static void fields(auto& self, auto&& visit) {
        visit("form", self.form);
        visit("text", self.text);
        visit("hint", self.hint);
        visit("choices", self.choices);
        visit("usual", self.usual);
        visit("notes", self.notes);
        visit("fault", self.fault);
        visit("back", self.can_go_back);
        visit("device", self.device);
    }
};

using Reply = std::variant<Fault, Welcome, Opened, Synced, JobReport, DeviceList, Status, JobList,
                           DeviceReport, Chunk, ConsoleLink, Question>;

}  // namespace plotd
