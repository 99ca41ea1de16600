#include "text/scanner.hpp"

#include <algorithm>
#include <iterator>

namespace symssc {

namespace {

constexpr size_t kMaxHeaderBytes = 4096;

bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
bool is_digit(char c) { return c >= '0' && c <= '9'; }

}  // namespace

void Scanner::feed(std::string_view chunk) {
    const char *at = chunk.data(), *end = at + chunk.size();
    if (!fault.empty()) return;
    while (at < end) {
        char c = *at;
        if (c == '\n' || c == '\r') {
            if (c == '\r' || !after_return_) end_line();
            after_return_ = c == '\r';
            ++at;
            continue;
        }
        after_return_ = false;
        if (mode_ == Mode::tokens && !is_space(c)) {
            at = scan_token(at, end);
            continue;
        }
        // Runs of blanks are folded, so that no padding can push a count out of the kept text.
        if (mode_ == Mode::header && header.size() < kMaxHeaderBytes &&
            !(is_space(c) && is_space(header.back())))
            header += c;
        ++at;
    }
}

void Scanner::end_line() {
    if (last_literal_line == line && clause_is_open())
        open_line_ends_.push_back(uint32_t(clauses_.items.size()));
    mode_ = Mode::tokens;
    ++line;
}

const char* Scanner::scan_token(const char* start, const char* end) {
    bool negative = *start == '-';
    const char* at = start + (negative || *start == '+');
    if (at == end || !is_digit(*at)) return scan_word(start, end);
    uint64_t value = 0;
    for (; at < end && is_digit(*at); ++at)
        value = std::min<uint64_t>(value * 10 + uint64_t(*at - '0'), UINT32_MAX);
    if ((at < end && !is_space(*at)) || (negative && !value)) return fail("word", start, end);
    if (size_t(at - start) > max_token_) return fail("token", start, end);
    if (after_trailer_) return value ? fail("trailer", start, end) : at;
    if (clauses_.items.size() + clauses_.size() >= max_literals_) return fail("size", start, end);
    last_literal_line = line;
    if (!value) {
        if (!clause_is_open()) empty_lines_.push_back(line);
        clauses_.close();
        return at;
    }
    if (value > top_variable) {
        if (value > max_variable_) return fail("variable", start, end);
        top_variable = uint32_t(value);
        top_variable_line = line;
    }
    clauses_.items.push_back(Lit(2 * value + negative));
    return at;
}

const char* Scanner::scan_word(const char* at, const char* end) {
    char first = *at;
    if (first == 'c' || first == 'C') {
        // Inside a clause, `c3` is more likely a slip of the hand than a comment.
        bool glued = at + 1 < end && !is_space(at[1]);
        if (glued && last_literal_line == line && clause_is_open()) return fail("word", at, end);
        mode_ = Mode::comment;
    } else if (first == 'p' || first == 'P') {
        if (header_line || last_literal_line) return fail("header", at, end);
        mode_ = Mode::header;
        header_line = line;
        header = "p";
    } else if (first == '%' || first == '\x1a') {  // SATLIB's trailer, or the DOS end-of-file mark
        after_trailer_ = true;
    } else {
        return fail("word", at, end);
    }
    return at + 1;
}

const char* Scanner::fail(const char* kind, const char* at, const char* end) {
    size_t length = size_t(std::find_if(at, end, is_space) - at);
    fault = length > max_token_ ? "token" : kind;
    fault_token.assign(at, std::min<size_t>(length, max_token_));
    return end;
}

bool Scanner::close_last_clause() {
    if (!clause_is_open()) return false;
    if (!open_line_ends_.empty() && open_line_ends_.back() == clauses_.items.size())
        open_line_ends_.pop_back();
    clauses_.close();
    return true;
}

void Scanner::drop_final_zeros(uint64_t count) {
    while (clauses_.size() > count && clauses_[clauses_.size() - 1].empty()) {
        clauses_.starts.pop_back();
        if (!empty_lines_.empty()) empty_lines_.pop_back();
    }
}

void Scanner::close_at_line_ends() {
    std::vector<uint32_t> starts;
    std::set_union(clauses_.starts.begin(), clauses_.starts.end(), open_line_ends_.begin(),
                   open_line_ends_.end(), std::back_inserter(starts));
    clauses_.starts = std::move(starts);
    open_line_ends_.clear();
}

Cnf Scanner::take() {
    close_last_clause();
    Cnf cnf(top_variable);
    std::swap(cnf.clauses, clauses_);
    open_line_ends_.clear();
    return cnf;
}

}  // namespace symssc
