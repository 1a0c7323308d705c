#include "plotd/clients/readers/svg/path_data.hpp"

#include <array>

#include "plotd/clients/readers/svg/scanner.hpp"

namespace plotd::svg {
namespace {

// -1 for a letter that is no command.
int argument_count(char command) {
    switch (command) {
    case 'z':
        return 0;
    case 'h':
    case 'v':
        return 1;
    case 'm':
    case 'l':
    case 't':
        return 2;
    case 'q':
    case 's':
        return 4;
    case 'c':
        return 6;
    case 'a':
        return 7;
    default:
        return -1;
    }
}

class PathParser {
public:
    PathParser(std::string_view text, Path& path) : in_(text), path_(path) {}

    const char* run() {
        while (!in_.finish()) {
            const char* const start = in_.position();
            if (!read_command() || !read_arguments()) {
                return start;
            }
            add_segment();
            previous_ = command_;
        }
        return nullptr;
    }

private:
    // Numbers without a letter repeat the last command, or draw lines if it was a move.
    bool read_command() {
        if (!is_letter(in_.peek())) {
            command_ = command_ == 'm' ? 'l' : command_;
            return argument_count(command_) > 0;
        }
        const char letter = in_.take();
        in_.skip_spaces();
        command_ = static_cast<char>(letter | 0x20);
        is_relative_ = command_ == letter;
        return argument_count(command_) >= 0 && (command_ == 'm' || !path_.empty());
    }

    bool read_arguments() {
        const int count = argument_count(command_);
        for (int i = 0; i < count; ++i) {
            const bool is_flag = command_ == 'a' && (i == 3 || i == 4);
            const std::optional<double> value = is_flag ? read_flag() : in_.number();
            if (!value) {
                return false;
            }
            arguments_[i] = *value;
            in_.skip_separator();
        }
        return true;
    }

    // A flag is one character, and the next number may touch it.
    std::optional<double> read_flag() {
        if (in_.take('1')) {
            return 1;
        }
        return in_.take('0') ? std::optional(0.0) : std::nullopt;
    }

    void add_segment() {
        const Position current = path_.current();
        const Position base = is_relative_ ? current : Position{};
        const auto point = [&](int index) {
            return base + Position{arguments_[index], arguments_[index + 1]};
        };
        // After a curve, the last node but one is its last control point.
        const auto mirrored_after = [&](char full, char smooth) {
            return previous_ == full || previous_ == smooth
                       ? current + (current - path_.nodes().last(2).front().at)
                       : current;
        };
        switch (command_) {
        case 'm':
            return path_.move(point(0));
        case 'l':
            return path_.line(point(0));
        case 'h':
            return path_.line({base.x + arguments_[0], current.y});
        case 'v':
            return path_.line({current.x, base.y + arguments_[0]});
        case 'c':
            return path_.cubic(point(0), point(2), point(4));
        case 's':
            return path_.cubic(mirrored_after('c', 's'), point(0), point(2));
        case 'q':
            return path_.quadratic(point(0), point(2));
        case 't':
            return path_.quadratic(mirrored_after('q', 't'), point(0));
        case 'a':
            return path_.arc({.radii = {arguments_[0], arguments_[1]},
                              .rotation = arguments_[2],
                              .is_large = arguments_[3] != 0,
                              .is_clockwise = arguments_[4] != 0,
                              .to = point(5)});
        default:
            return path_.close();
        }
    }

    Scanner in_;
    Path& path_;
    char command_ = '\0';  // in lower case
    char previous_ = '\0';
    bool is_relative_ = false;
    std::array<double, 7> arguments_{};
};

}  // namespace

const char* parse_path_data(std::string_view text, Path& path) {
    return text == "none" ? nullptr : PathParser(text, path).run();
}

const char* parse_points(std::string_view text, Path& path) {
    for (Scanner in(text); !in.finish(); in.skip_separator()) {
        const char* const start = in.position();
        const std::optional<double> x = in.number();
        in.skip_separator();
        const std::optional<double> y = in.number();
        if (!x || !y) {
            return start;
        }
        if (path.empty()) {
            path.move({*x, *y});
        } else {
            path.line({*x, *y});
        }
    }
    return nullptr;
}

}  // namespace plotd::svg
