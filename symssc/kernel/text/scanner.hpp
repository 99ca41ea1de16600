// Turns DIMACS text into clauses, and the lines of its extensions into constraints. It only notes
// what it meets; the Python reader judges that.
#pragma once

#include <string>
#include <string_view>

#include "formula/cnf.hpp"

namespace symssc {

class Scanner {
public:
    struct Constraint {
        std::string kind;  // "x", "k", "w" while its relation is to come, or the relation
        uint64_t line = 0;
        std::string numbers;  // as text, each before a space: the weights if any, then the bound
        std::vector<int> literals;
    };

    Scanner(uint32_t max_variable, uint32_t max_token, uint32_t max_literals)
        : max_variable_(max_variable), max_token_(max_token), max_literals_(max_literals) {}

    // Lines end in a line feed, and no token may straddle two chunks.
    // Does nothing once `fault` is set.
    void feed(std::string_view chunk);
    // Ends an unfinished last clause. Returns whether there was one.
    bool close_last_clause();
    // Drops empty clauses from the end while more than `count` clauses remain.
    void drop_final_zeros(uint64_t count);
    // Reads each line end inside a clause as that clause's end.
    void close_at_line_ends();
    // Hands the clauses over, in the file's numbering.
    Cnf take();

    // Constraints included.
    size_t clause_count() const { return clauses_.size() + constraints.size(); }
    bool lacks_bound() const { return expects_bound_ || open_.kind == "w"; }
    size_t open_line_count() const { return open_line_ends_.size(); }
    uint64_t first_empty_line() const { return empty_lines_.empty() ? 0 : empty_lines_.front(); }

    uint64_t line = 1, last_literal_line = 0, header_line = 0, top_variable_line = 0;
    uint32_t top_variable = 0;
    std::string header;
    std::string fault, fault_text;  // the text runs from the token at fault to the end of its line
    std::vector<Constraint> constraints;
    std::vector<std::pair<uint64_t, std::string>> directives;  // in lower case, with their lines

private:
    enum class Mode { tokens, comment, plain_comment, header, fault };

    void keep(char c);
    const char* scan_token(const char* at, const char* end);
    const char* scan_literal(const char* at, const char* end);
    const char* scan_number(const char* at, const char* end);
    const char* scan_word(const char* at, const char* end);
    const char* fail(const char* kind, const char* at, const char* end);
    void end_line();
    void close();
    bool clause_is_open() const {
        return clauses_.starts.back() != clauses_.items.size() || !open_.kind.empty();
    }

    uint32_t max_variable_, max_token_, max_literals_;
    Lists clauses_;
    std::vector<uint32_t> open_line_ends_;
    std::vector<uint64_t> empty_lines_;
    Mode mode_ = Mode::tokens;
    Constraint open_;  // its literals are those of the open clause
    uint64_t constraint_size_ = 0;
    uint64_t relation_line_ = 0;  // if a relation was the last thing closed
    uint32_t clauses_before_constraint_ = 0;
    std::string comment_, coming_fault_;
    bool expects_bound_ = false, after_trailer_ = false;
};

}  // namespace symssc
