// An owned POSIX file descriptor.
#pragma once

#include <array>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <utility>

namespace plotd {

// Each call retries if a signal interrupts it. On failure it throws an Error that names the file.
class Descriptor {
public:
    Descriptor() = default;
    Descriptor(int number, std::string name) : number_(number), name_(std::move(name)) {}
    Descriptor(Descriptor&& other) noexcept { swap(other); }
    Descriptor& operator=(Descriptor other) noexcept {
        swap(other);
        return *this;
    }
    ~Descriptor();

    // With open(2)'s flags, and O_CLOEXEC.
    static Descriptor open(const std::filesystem::path& path, int flags, unsigned mode = 0666);

    int number() const { return number_; }
    const std::string& name() const { return name_; }
    bool is_open() const { return number_ >= 0; }

    // Waits for some bytes and returns their count, or 0 at the end of the input.
    std::size_t read(std::span<char> space) const;

    // Throws if there are more than `limit` bytes.
    std::string read_all(std::size_t limit) const;

    void write(std::string_view bytes) const;

    // These two leave the file's position alone. Fewer bytes are read only at the end of the file.
    std::size_t read_at(std::uint64_t offset, std::span<char> space) const;
    void write_at(std::uint64_t offset, std::string_view bytes) const;

    // Starts writing this part of the file to disk, and does not wait for that to finish.
    void start_writeback(std::uint64_t offset, std::size_t size) const;

    // Returns when what was written would survive a power cut. Does nothing for a pipe or terminal.
    void sync() const;

private:
    void swap(Descriptor& other) noexcept {
        std::swap(number_, other.number_);
        name_.swap(other.name_);
    }

    int number_ = -1;
    std::string name_;
};

// The two ends of a new Unix stream socket.
std::array<Descriptor, 2> socket_pair(const std::string& name = "a socket");

// Makes a new file's name survive a power cut.
void sync_folder_of(const std::filesystem::path& file);

}  // namespace plotd
