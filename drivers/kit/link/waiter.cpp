#include "plotd/drivers/kit/link/waiter.hpp"

#include <atomic>
#include <utility>

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>
#include <boost/asio/post.hpp>

namespace plotd {

namespace asio = boost::asio;

struct Waiter::Loop {
    asio::io_context context{1};
    asio::executor_work_guard<asio::io_context::executor_type> busy{context.get_executor()};
    asio::posix::stream_descriptor descriptor{context};
    std::atomic<bool> woken = false;
    unsigned pending = 0;  // the conditions that Asio is waiting for
    unsigned met = 0;

    void expect(Condition condition, asio::posix::descriptor_base::wait_type type) {
        if ((pending & condition) != 0) {
            return;
        }
        pending |= condition;
        descriptor.async_wait(type, [this, condition](const boost::system::error_code& fault) {
            if (fault != asio::error::operation_aborted) {
                pending &= ~condition;
                met |= condition;
            }
        });
    }
};

Waiter::Waiter() : loop_(std::make_unique<Loop>()) {}

Waiter::~Waiter() {
    forget();
}

void Waiter::watch(int descriptor) {
    forget();
    loop_->descriptor.assign(descriptor);
}

void Waiter::forget() {
    if (loop_->descriptor.is_open()) {
        loop_->descriptor.release();
    }
    loop_->pending = 0;
}

Waiter::Event Waiter::wait(unsigned conditions, Deadline deadline) {
    using Base = asio::posix::descriptor_base;
    Loop& loop = *loop_;
    loop.met = 0;
    for (const auto& [condition, type] :
         {std::pair{readable, Base::wait_read}, std::pair{writable, Base::wait_write},
          std::pair{broken, Base::wait_error}}) {
        if ((conditions & condition) != 0 && loop.descriptor.is_open()) {
            loop.expect(condition, type);
        }
    }
    while ((loop.met & conditions) == 0) {
        if (loop.woken.exchange(false)) {
            return Event::woken;
        }
        if ((deadline ? loop.context.run_one_until(*deadline) : loop.context.run_one()) == 0) {
            return Event::timed_out;
        }
    }
    return Event::ready;
}

void Waiter::wake() {
    if (!loop_->woken.exchange(true)) {
        asio::post(loop_->context, [] {});
    }
}

}  // namespace plotd
