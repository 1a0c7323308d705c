// A job, as far as a machine's thread needs to know it.
#pragma once

#include <functional>

#include "plotd/daemon/pipeline/layout_pass.hpp"
#include "plotd/daemon/spool/store.hpp"

namespace plotd {

// Safe to call from any thread.
class SharedJob {
public:
    virtual ~SharedJob() = default;

    virtual std::uint64_t id() const = 0;
    virtual const PageSetup& setup() const = 0;
    virtual Store& store() const = 0;

    // Does not wait for the disk.
    template <class Look>
    auto look(Look look) const {
        decltype(look(JobRecord{})) result{};
        read([&](const JobRecord& record) { result = look(record); });
        return result;
    }

    // For counts and progress, which reach the disk with the next update_and_save().
    virtual void update_in_memory(const std::function<void(JobRecord&)>& change) = 0;

    // Changes the record, saves it and announces it. If `change` throws, it must do so before it
    // has changed anything. If saving fails, the job goes on from memory and the cause is returned.
    virtual std::optional<std::string> update_and_save(
        const std::function<void(JobRecord&)>& change) = 0;

protected:
    virtual void read(const std::function<void(const JobRecord&)>& reader) const = 0;
};

}  // namespace plotd
