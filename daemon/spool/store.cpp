#include "plotd/daemon/spool/store.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>

#include <map>
#include <numeric>

#include "plotd/daemon/log/log.hpp"
#include "plotd/daemon/spool/random_digits.hpp"
#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd {
namespace {

namespace fs = std::filesystem;

void make_private_folder(const fs::path& folder) {
    std::error_code fault;
    if (create_directories(folder, fault)) {
        permissions(folder, fs::perms::owner_all, fault);
    }
    if (fault) {
        throw Error(fmt::format("cannot make the folder {}: {}", folder.string(), fault.message()));
    }
}

Descriptor lock_state_folder(const fs::path& folder) {
    make_private_folder(folder);
    Descriptor lock = Descriptor::open(folder, O_RDONLY | O_DIRECTORY);
    if (::flock(lock.number(), LOCK_EX | LOCK_NB) != 0) {
        throw Error(fmt::format(
            "another plotd is using the state folder {}. Stop it, or give another --state-dir.",
            folder.string()));
    }
    return lock;
}

}  // namespace

fs::path machine_path_in(const fs::path& state_folder, std::string_view name) {
    return state_folder / "machines" / (lowercase(name) + ".state");
}

Store::Store(const std::optional<fs::path>& folder, const Limits& limits)
    : folder_(folder ? *folder / "spool" : ""),
      limits_(limits),
      lock_(folder ? lock_state_folder(*folder) : Descriptor()),
      index_(folder ? (*folder / "jobs.sqlite").string() : ":memory:"),
      stop_numbers_(folder ? *folder / "stops" : "") {
    if (!folder) {
        return;
    }
    make_private_folder(folder_);
    make_private_folder(machine_path("any").parent_path());
    sync_folder_of(folder_);
}

// A file whose job is not in the index is left from an index that was deleted. A new job will get
// its number, so it is moved out of the way.
void Store::take_stock() {
    if (!keeps_journals()) {
        return;
    }
    std::map<std::uint64_t, bool> is_over;
    for (const Index::Finished& job : index_.finished()) {
        is_over[finished_.emplace_back(job).id] = true;
    }
    for (const JobRecord& record : index_.unfinished()) {
        is_over[record.id] = false;
    }
    const fs::path orphans = folder_ / "orphans" / random_digits().substr(0, 8);
    std::size_t moved = 0;
    for (const fs::path& file : std::vector<fs::path>(fs::directory_iterator(folder_), {})) {
        const std::uint64_t id = std::strtoull(file.filename().c_str(), nullptr, 10);
        if (id == 0 || !is_regular_file(file)) {
            continue;
        }
        const auto job = is_over.find(id);
        const fs::path ending = file.extension();
        if (job == is_over.end()) {
            make_private_folder(orphans);
            rename(file, orphans / file.filename());
            ++moved;
        } else if (ending == ".new" || (job->second && ending != ".journal")) {
            remove(file);
        } else if (ending != ".checkpoint") {
            bytes_ += file_size(file);
        }
    }
    if (moved != 0) {
        log::warning("the index knows nothing of {} in the spool; see {}", counted(moved, "file"),
                     orphans.string());
    }
    prune(0);
}

fs::path Store::machine_path(std::string_view name) const {
    return keeps_journals() ? machine_path_in(folder_.parent_path(), name) : "";
}

fs::path Store::desk_path(std::string_view name) const {
    return keeps_journals() ? machine_path(name).replace_extension(".desk") : "";
}

void Store::forget_machine(std::string_view name) const {
    std::error_code absent;
    remove(machine_path(name), absent);
    remove(desk_path(name), absent);
}

void Store::mark_trial(std::string_view name) const {
    if (keeps_journals()) {
        const fs::path mark = machine_path(name).replace_extension(".trial");
        Descriptor::open(mark, O_WRONLY | O_CREAT, 0600);
        sync_folder_of(mark);
    }
}

void Store::unmark_trial(std::string_view name) const {
    if (std::error_code absent; keeps_journals()) {
        remove(machine_path(name).replace_extension(".trial"), absent);
    }
}

std::vector<std::string> Store::machines_with(std::string_view ending) const {
    std::vector<std::string> names;
    std::error_code absent;
    for (const auto& file : fs::directory_iterator(machine_path("any").parent_path(), absent)) {
        if (file.path().extension() == ending) {
            names.push_back(file.path().stem());
        }
    }
    return names;
}

fs::path Store::toolpath_path(std::uint64_t job) const {
    return folder_ / fmt::format("{}.toolpath", job);
}

fs::path Store::journal_path(std::uint64_t job) const {
    return folder_ / fmt::format("{}.journal", job);
}

fs::path Store::checkpoint_path(std::uint64_t job, std::size_t part) const {
    return folder_ / fmt::format("{}-{}.checkpoint", job, part);
}

// Leave the end of the disk free for the index. Otherwise one large job could keep all others from
// being recorded.
bool Store::has_room(std::size_t bytes, std::uint64_t freed) const {
    std::error_code unknown;
    const fs::space_info disk = space(folder_, unknown);
    const std::uintmax_t reserve = std::min<std::uintmax_t>(disk.capacity / 8, 16U << 20);
    return bytes_ + bytes <= limits_.spool_bytes + freed &&
           (unknown || disk.available + freed >= reserve + bytes);
}

void Store::admit(std::size_t bytes) {
    if (!has_room(bytes)) {
        prune(bytes);
    }
    if (bytes_ + bytes > limits_.spool_bytes) {
        throw Error(fmt::format("the spool is at its limit spool-bytes = {}", limits_.spool_bytes));
    }
    if (!has_room(bytes)) {
        throw Error(fmt::format("the disk of {} is full", folder_.string()));
    }
    bytes_ += bytes;
}

void Store::retire(const JobRecord& record) {
    discard(toolpath_path(record.id));
    for (std::size_t part = 0; keeps_journals() && part < record.parts.size(); ++part) {
        std::error_code ignored;
        remove(checkpoint_path(record.id, part), ignored);
    }
    {
        const std::lock_guard lock(mutex_);
        finished_.push_back({record.id, unix_seconds(), record.progress.journal_bytes});
    }
    prune(0);
}

// Remove the files before the rows of the index. Removing a file needs no room, and frees some for
// the index.
void Store::prune(std::size_t bytes_wanted) {
    const std::lock_guard lock(mutex_);
    const std::uint64_t now = unix_seconds();
    std::vector<std::uint64_t> pruned;
    const auto forget = [&](const Index::Finished& job) {
        discard(journal_path(pruned.emplace_back(job.id)));
    };
    while (!finished_.empty() && (finished_.size() > limits_.keep_jobs ||
                                  finished_.front().ended + limits_.keep_days * 86'400 < now)) {
        forget(finished_.front());
        finished_.pop_front();
    }
    // Forget old jobs to make room only if that would make enough.
    const auto add_journal = [](std::uint64_t sum, const Index::Finished& job) {
        return sum + job.journal_bytes;
    };
    if (bytes_wanted != 0 &&
        has_room(bytes_wanted, std::accumulate(finished_.begin(), finished_.end(), std::uint64_t{0},
                                               add_journal))) {
        for (auto job = finished_.begin(); job != finished_.end() && !has_room(bytes_wanted);) {
            if (job->journal_bytes == 0) {
                ++job;
            } else {
                forget(*job);
                job = finished_.erase(job);
            }
        }
    }
    try {
        if (!pruned.empty()) {
            index_.remove(pruned);
        }
    } catch (const Error& error) {
        log::warning("{}", error.what());
    }
}

void Store::discard(const fs::path& file) {
    std::error_code absent;
    const std::uintmax_t size = keeps_journals() ? file_size(file, absent) : 0;
    if (keeps_journals() && !absent && remove(file, absent)) {
        bytes_ -= std::min<std::uint64_t>(size, bytes_);
    }
}

void Store::replace(const fs::path& file, const fs::path& by) {
    std::error_code absent;
    const std::uintmax_t size = file_size(file, absent);
    rename(by, file);
    sync_folder_of(file);
    bytes_ -= absent ? 0 : std::min<std::uint64_t>(size, bytes_);
}

}  // namespace plotd
