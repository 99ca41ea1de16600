// Turns DIMACS text into clauses. It only notes what it meets; the Python reader judges that.
#pragma once

#include <string>
#include <string_view>

#include "formula/cnf.hpp"

namespace symssc {

class Scanner {
public:
    Scanner(uint32_t max_variable, uint32_t max_token, uint32_t max_literals)
        : max_variable_(max_variable), max_token_(max_token), max_literals_(max_literals) {}

    // No token may straddle two chunks. Does nothing once `fault` is set.
    void feed(std::string_view chunk);
    // Ends an unfinished last clause. Returns whether there was one.
    bool close_last_clause();
    // Drops empty clauses from the end while more than `count` clauses remain.
    void drop_final_zeros(uint64_t count);
    // Reads each line end inside a clause as that clause's end.
    void close_at_line_ends();
    // Hands the clauses over, in the file's numbering.
    Cnf take();

    uint32_t clause_count() const { return clauses_.size(); }
    size_t open_line_count() const { return open_line_ends_.size(); }
    uint64_t first_empty_line() const { return empty_lines_.empty() ? 0 : empty_lines_.front(); }

    uint64_t line = 1, last_literal_line = 0, header_line = 0, top_variable_line = 0;
    uint32_t top_variable = 0;
    std::string header;
    std::string fault, fault_token;

private:
    enum class Mode { tokens, comment, header };

    const char* scan_token(const char* at, const char* end);
    const char* scan_word(const char* at, const char* end);
    const char* fail(const char* kind, const char* at, const char* end);
    void end_line();
    bool clause_is_open() const { return clauses_.starts.back() != clauses_.items.size(); }

    uint32_t max_variable_, max_token_, max_literals_;
    Lists clauses_;
    std::vector<uint32_t> open_line_ends_;
    std::vector<uint64_t> empty_lines_;
    Mode mode_ = Mode::tokens;
    bool after_return_ = false, after_trailer_ = false;
};

}  // namespace symssc
