#include "text/scanner.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

namespace symssc {

namespace {

constexpr size_t kMaxHeaderBytes = 4096;
constexpr size_t kMaxFaultBytes = 4096;
// How the lines begin that may tell a model counter something.
constexpr std::string_view kDirectives[] = {"c p ", "c ind ",     "c t ", "c must mu",
                                            "c w ", "c weights ", "vp ",  "w "};

bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
bool is_digit(char c) { return c >= '0' && c <= '9'; }
char in_lower_case(char c) { return c >= 'A' && c <= 'Z' ? char(c - 'A' + 'a') : c; }
bool is_relation(char c) { return c == '<' || c == '>' || c == '='; }
// A comment or a relation may be glued to a number.
bool ends_number(char c) { return is_space(c) || in_lower_case(c) == 'c' || is_relation(c); }
bool begins_with(std::string_view text, std::string_view start) {
    return text.substr(0, start.size()) == start;
}
bool is_directive(std::string_view text) {
    return std::any_of(std::begin(kDirectives), std::end(kDirectives),
                       [&](std::string_view start) { return begins_with(text, start); });
}
bool may_become_directive(std::string_view text) {
    return std::any_of(std::begin(kDirectives), std::end(kDirectives), [&](std::string_view start) {
        return begins_with(text, start) || begins_with(start, text);
    });
}

}  // namespace

void Scanner::feed(std::string_view chunk) {
    const char *at = chunk.data(), *end = at + chunk.size();
    if (!fault.empty()) return;
    while (at < end) {
        char c = *at;
        if (mode_ == Mode::tokens && c != '\n') {
            at = is_space(c) ? at + 1 : scan_token(at, end);
        } else if (mode_ == Mode::fault && (c == '\n' || fault_text.size() >= kMaxFaultBytes)) {
            fault = coming_fault_;
            return;
        } else if (c == '\n') {
            end_line();
            ++at;
        } else if (mode_ == Mode::plain_comment) {
            at = std::find(at, end, '\n');
        } else {
            keep(is_space(c) ? ' ' : c);
            ++at;
        }
    }
}

void Scanner::keep(char c) {
    std::string& text = mode_ == Mode::header  ? header
                        : mode_ == Mode::fault ? fault_text
                                               : comment_;
    // Runs of blanks are folded, so that no padding can push a count out of the kept text.
    if (c == ' ' && !text.empty() && text.back() == ' ') return;
    if (mode_ == Mode::header && text.size() >= kMaxHeaderBytes) return;
    text += mode_ == Mode::comment ? in_lower_case(c) : c;
    if (mode_ == Mode::comment && !may_become_directive(text)) mode_ = Mode::plain_comment;
}

void Scanner::end_line() {
    if (mode_ == Mode::comment && is_directive(comment_))
        directives.emplace_back(line, std::move(comment_));
    if (last_literal_line == line && clause_is_open() && open_.kind.empty())
        open_line_ends_.push_back(uint32_t(clauses_.items.size()));
    mode_ = Mode::tokens;
    ++line;
}

const char* Scanner::scan_token(const char* start, const char* end) {
    const char* at = start + (*start == '-' || *start == '+');
    if (at == end || !is_digit(*at)) return scan_word(start, end);
    return open_.kind.empty() || !lacks_bound() ? scan_literal(start, end)
                                                : scan_number(start, end);
}

const char* Scanner::scan_literal(const char* start, const char* end) {
    bool negative = *start == '-';
    const char* at = start + (negative || *start == '+');
    uint64_t value = 0;
    for (; at < end && is_digit(*at); ++at)
        value = std::min<uint64_t>(value * 10 + uint64_t(*at - '0'), UINT32_MAX);
    if ((at < end && !ends_number(*at)) || (!value && (negative || lacks_bound())))
        return fail("word", start, end);
    if (size_t(at - start) > max_token_) return fail("token", start, end);
    if (after_trailer_) return value ? fail("trailer", start, end) : at;
    if (clauses_.items.size() + clauses_.size() + constraint_size_ >= max_literals_)
        return fail("size", start, end);
    last_literal_line = line;
    if (!value) {
        // People close a relation with 0, as they do every other line.
        if (!clause_is_open() && std::exchange(relation_line_, 0) == line) return at;
        if (!clause_is_open()) empty_lines_.push_back(line);
        close();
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

// A bound, or a weight with its `*` and its literal.
const char* Scanner::scan_number(const char* start, const char* end) {
    const char* at = std::find_if_not(start + 1, end, is_digit);
    if (!expects_bound_ && open_.numbers.empty() && at < end && is_space(*at)) {
        open_ = {};  // `w LITERAL WEIGHT`, for weighted counting
        mode_ = Mode::comment;
        comment_ = "w ";
        return start;
    }
    if (expects_bound_ ? at < end && !ends_number(*at) : end - at < 2 || *at != '*')
        return fail(expects_bound_ ? "bound" : "weight", start, end);
    if (size_t(at - start) > max_token_) return fail("token", start, end);
    open_.numbers.append(start, at) += ' ';
    if (!expects_bound_) return scan_literal(at + 1, end);
    expects_bound_ = false;
    if (open_.kind == "k") return at;
    close();
    relation_line_ = line;
    return at;
}

const char* Scanner::scan_word(const char* at, const char* end) {
    char first = in_lower_case(*at), next = at + 1 < end ? at[1] : ' ';
    if (first == 'c') {
        // Inside a clause, ` c3` is more likely a slip of the hand than a comment.
        if (is_digit(next) && last_literal_line == line && clause_is_open())
            return fail("word", at, end);
        mode_ = Mode::comment;
        comment_ = "c";
    } else if (expects_bound_) {
        return fail("bound", at, end);
    } else if (first == 'v' && in_lower_case(next) == 'p' && end - at > 2 && is_space(at[2]) &&
               !clause_is_open()) {
        mode_ = Mode::comment;
        comment_ = "v";
    } else if (first == 'p') {
        if (header_line || last_literal_line) return fail("header", at, end);
        mode_ = Mode::header;
        header_line = line;
        header = "p";
    } else if (first == '%' || first == '\x1a') {  // SATLIB's trailer, or the DOS end-of-file mark
        after_trailer_ = true;
    } else if (is_relation(first) && (open_.kind.empty() || open_.kind == "w")) {
        if (after_trailer_) return fail("trailer", at, end);
        open_.kind.assign(at, first != '=' && next == '=' ? 2 : 1);
        open_.line = line;
        expects_bound_ = true;
        return at + open_.kind.size();
    } else if (((first == 'x' || first == 'k' || first == 'w') && is_space(next)) ||
               (first == 'x' && (is_digit(next) || next == '-'))) {
        if (clause_is_open()) return fail(last_literal_line == line ? "word" : "open", at, end);
        if (after_trailer_) return fail("trailer", at, end);
        open_.kind = first;
        open_.line = line;
        expects_bound_ = first == 'k';
    } else {
        return fail("word", at, end);
    }
    return at + 1;
}

const char* Scanner::fail(const char* kind, const char* at, const char* end) {
    const char* stop = at + std::min<size_t>(size_t(end - at), size_t(max_token_) + 1);
    coming_fault_ = size_t(std::find_if(at, stop, is_space) - at) > max_token_ ? "token" : kind;
    mode_ = Mode::fault;
    return at;
}

void Scanner::close() {
    relation_line_ = 0;
    if (open_.kind.empty()) return clauses_.close();
    uint32_t start = clauses_.starts.back();
    for (size_t i = start; i < clauses_.items.size(); ++i)
        open_.literals.push_back(decode(clauses_.items[i]));
    clauses_.items.resize(start);
    while (!open_line_ends_.empty() && open_line_ends_.back() > start) open_line_ends_.pop_back();
    constraint_size_ += open_.literals.size() + 1;
    clauses_before_constraint_ = clauses_.size();
    constraints.push_back(std::exchange(open_, {}));
    expects_bound_ = false;
    last_literal_line = line;
}

bool Scanner::close_last_clause() {
    if (!clause_is_open()) return false;
    if (!open_line_ends_.empty() && open_line_ends_.back() == clauses_.items.size())
        open_line_ends_.pop_back();
    close();
    return true;
}

void Scanner::drop_final_zeros(uint64_t count) {
    while (clause_count() > count && clauses_.size() > clauses_before_constraint_ &&
           clauses_[clauses_.size() - 1].empty()) {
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
    clauses_before_constraint_ = 0;
    return cnf;
}

}  // namespace symssc
