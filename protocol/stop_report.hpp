// Why a job has stopped on one of its devices, and what its operator can do about that. A client
// shows a stop and offers its remedies. It decides nothing itself, and reads no English.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace plotd {

// A pen that the operator is asked to put in.
struct WantedPen {
    std::uint64_t number = 0;
    std::string colour;  // "#rrggbb"
    std::string label;
    std::uint64_t stall = 0;  // of a carousel; 0 on a machine with one holder
    std::string name;         // all of that in words

    static void fields(auto& self, auto&& visit) {
        visit("number", self.number);
        visit("colour", self.colour);
        visit("label", self.label);
        visit("stall", self.stall);
        visit("name", self.name);
    }

    bool operator==(const WantedPen&) const = default;
};

struct RemedyReport {
    std::string name;     // to give with `resume`
    std::string label;    // for a button or a menu
    std::string command;  // that chooses it in a shell

    static void fields(auto& self, auto&& visit) {
        visit("name", self.name);
        visit("label", self.label);
        visit("command", self.command);
    }

    bool operator==(const RemedyReport&) const = default;
};

struct StopReport {
    std::uint64_t number = 0;
    std::string kind;
    std::string device;
    std::string message;
    bool wants_paper = false;
    std::vector<WantedPen> pens;
    double lost_mm = 0;
    std::vector<RemedyReport> remedies;

    static void fields(auto& self, auto&& visit) {
        visit("number", self.number);
        visit("kind", self.kind);
        visit("device", self.device);
        visit("message", self.message);
        visit("paper", self.wants_paper);
        visit("pens", self.pens);
        visit("lost_mm", self.lost_mm);
        visit("remedies", self.remedies);
    }

    bool operator==(const StopReport&) const = default;
};

}  // namespace plotd
