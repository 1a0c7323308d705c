// The little of SQLite that the job index needs, with RAII and exceptions.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

struct sqlite3;
struct sqlite3_stmt;

namespace plotd::sqlite {

class Statement {
public:
    Statement(sqlite3* database, std::string_view sql);

    // Binds the next parameter.
    void bind(std::uint64_t value);
    void bind(double value);
    void bind(std::string_view value);

    // True while there is a row.
    bool step();

    // Reads the row's next column.
    void read(std::uint64_t& value);
    void read(double& value);
    void read(std::string& value);

    template <class T>
    T next() {
        T value{};
        read(value);
        return value;
    }

private:
    sqlite3* database_;
    std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement_;
    int parameter_ = 0;
    int column_ = 0;
};

// For one thread at a time.
class Database {
public:
    explicit Database(const std::string& path);

    // Any number of statements, without parameters.
    void execute(const std::string& sql);

    template <class... Values>
    Statement query(std::string_view sql, const Values&... values) {
        Statement statement(database_.get(), sql);
        (statement.bind(values), ...);
        return statement;
    }

    template <class... Values>
    void run(std::string_view sql, const Values&... values) {
        query(sql, values...).step();
    }

    // All of `work` is stored, or none of it.
    template <class Work>
    void transaction(Work work) {
        execute("BEGIN IMMEDIATE");
        try {
            work();
            execute("COMMIT");
        } catch (...) {
            roll_back();
            throw;
        }
    }

    std::uint64_t last_row() const;

private:
    void roll_back() noexcept;

    std::unique_ptr<sqlite3, int (*)(sqlite3*)> database_;
};

}  // namespace plotd::sqlite
