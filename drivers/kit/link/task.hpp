// A coroutine that another can await. Device protocols are written with it: the compiler turns
// their straight code into the state machine.
#pragma once

#include <coroutine>
#include <exception>
#include <optional>
#include <utility>

namespace plotd {

template <class T>
struct TaskResult {
    std::optional<T> value;

    void return_value(T result) { value = std::move(result); }
    T take() { return std::move(*value); }
};

template <>
struct TaskResult<void> {
    void return_void() {}
    void take() {}
};

// A task starts when it is awaited, or by start(). Destroying a task abandons it wherever
// it is suspended.
template <class T = void>
class [[nodiscard]] Task {
public:
    struct promise_type;
    using Handle = std::coroutine_handle<promise_type>;

    struct ReturnToCaller : std::suspend_always {
        std::coroutine_handle<> await_suspend(Handle self) noexcept {
            return self.promise().caller;
        }
    };

    struct promise_type : TaskResult<T> {
        std::coroutine_handle<> caller = std::noop_coroutine();
        std::exception_ptr exception;

        promise_type() = default;
        Task get_return_object() { return Task(Handle::from_promise(*this)); }
        std::suspend_always initial_suspend() { return {}; }
        ReturnToCaller final_suspend() noexcept { return {}; }
        void unhandled_exception() { exception = std::current_exception(); }
    };

    Task(Task&& other) noexcept : handle_(std::exchange(other.handle_, nullptr)) {}
    Task& operator=(Task&&) = delete;
    ~Task() {
        if (handle_) {
            handle_.destroy();
        }
    }

    void start() { handle_.resume(); }
    bool is_done() const { return handle_.done(); }

    // For a task that is done: returns its value, or throws its exception.
    T result() {
        if (handle_.promise().exception) {
            std::rethrow_exception(handle_.promise().exception);
        }
        return handle_.promise().take();
    }

    bool await_ready() const { return false; }
    T await_resume() { return result(); }
    Handle await_suspend(std::coroutine_handle<> caller) {
        handle_.promise().caller = caller;
        return handle_;
    }

private:
    explicit Task(Handle handle) : handle_(handle) {}

    Handle handle_;
};

}  // namespace plotd
