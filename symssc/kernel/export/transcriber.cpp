#include "export/transcriber.hpp"

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <stdexcept>

namespace symssc {

namespace {

void append_number(std::string& text, uint64_t number) {
    char digits[20];
    text.append(digits, std::to_chars(digits, digits + sizeof digits, number).ptr);
}

void append_literal(std::string& text, int literal) {
    text += literal < 0 ? " ~x" : " x";
    append_number(text, uint64_t(std::abs(literal)));
}

// Sorts by variable and drops repeats, which VeriPB would add up. Returns false for a tautology.
bool make_distinct(std::vector<int>& clause) {
    std::sort(clause.begin(), clause.end(), [](int a, int b) { return encode(a) < encode(b); });
    clause.erase(std::unique(clause.begin(), clause.end()), clause.end());
    auto opposite = [](int a, int b) { return a == -b; };
    return std::adjacent_find(clause.begin(), clause.end(), opposite) == clause.end();
}

}  // namespace

char Transcriber::feed(std::string_view text, size_t& at, size_t secured, bool holds_witnesses,
                       std::string& output) {
    auto is_space = [](char c) { return c == ' ' || c == '\t' || c == '\n'; };
    char stop = 0;
    while (!stop && at < text.size() && !table.contradictory) {
        char first = text[at];
        if (is_space(first)) {
            line += first == '\n';
            ++at;
        } else if (first == 'c') {
            at = std::min(text.find('\n', at), text.size());
        } else if (is_open) {
            int number = 0;
            auto [next, error] = std::from_chars(&text[at], text.data() + text.size(), number);
            at = size_t(next - text.data());
            if (error != std::errc() || (at < text.size() && !is_space(*next)) ||
                number > kMaxCertificateVariable || number < -kMaxCertificateVariable)
                throw std::invalid_argument("expected a literal");
            if (number) numbers_.push_back(number);
            else if (!close(holds_witnesses, output)) stop = 'w';
        } else if (first >= 'a' && (first != 'd' || replaced_ || secured != table.fact_count())) {
            stop = first == 'd' && !replaced_ ? 'd' : 'l';
        } else {
            is_open = true;
            is_deletion_ = first == 'd';
            at += is_deletion_;
            numbers_.clear();
        }
    }
    write_deletions(output);
    return stop;
}

// Returns false if it leaves the step to the caller.
bool Transcriber::close(bool holds_witnesses, std::string& output) {
    is_open = false;
    bool is_implied = replaced_ || numbers_.empty();
    auto end = numbers_.end();
    if (!is_implied && !is_deletion_) end = std::find(numbers_.begin() + 1, end, numbers_[0]);
    clause.assign(numbers_.begin(), end);
    if (!make_distinct(clause)) return true;
    if (is_deletion_) {
        if (uint64_t id = clause.size() > 1 ? table.remove(clause) : 0) deleted_.push_back(id);
        return true;
    }
    if (!is_implied) read_witness(size_t(end - numbers_.begin()));
    if (holds_witnesses && end != numbers_.end()) return false;
    uint64_t id = replaced_ ? replaced_->remove(clause) : 0;
    if (!id && !clause.empty()) {
        write_deletions(output);
        write_clause(is_implied, output);
        id = ++last_id;
    }
    table.add(clause, id);
    return true;
}

// From `first` on come the pivot and the true literals, and then the pivot and the pairs.
// A variable that is named twice takes its last image.
void Transcriber::read_witness(size_t first) {
    witness.clear();
    auto send = [&](int from, int to) { witness[std::abs(from)] = from < 0 ? -to : to; };
    int pivot = numbers_[0];
    send(pivot, kTrueImage);
    size_t at = first + 1;
    for (; at < numbers_.size() && numbers_[at] != pivot; ++at) send(numbers_[at], kTrueImage);
    for (++at; at + 1 < numbers_.size(); at += 2) send(numbers_[at], numbers_[at + 1]);
    if (at + 1 == numbers_.size()) throw std::invalid_argument("the witness ends in half a pair");
}

// A bare clause may be implied or only redundant. Telling which would take as long as a check, and
// `red` serves for both.
void Transcriber::write_clause(bool is_implied, std::string& output) {
    output += is_implied ? "rup" : "red";
    for (int literal : clause) append_literal(output += " 1", literal);
    output += " >= 1";
    if (is_implied) {
        output += " ;\n";
        return;
    }
    output += before_witness_;
    for (auto [from, to] : witness) {
        append_literal(output, from);
        output += " ->";
        if (std::abs(to) == kTrueImage) output += to < 0 ? " 0" : " 1";
        else append_literal(output, to);
    }
    output += ending_;
}

void Transcriber::write_deletions(std::string& output) {
    if (deleted_.empty()) return;
    output += "del id";
    for (uint64_t id : deleted_) append_number(output += ' ', id);
    output += ending_;
    deleted_.clear();
}

void Transcriber::begin_restating() {
    replaced_ = std::move(table);
    table = {};
}

std::vector<uint64_t> Transcriber::end_restating() {
    std::vector<uint64_t> left = replaced_ ? replaced_->ids() : std::vector<uint64_t>();
    replaced_.reset();
    return left;
}

}  // namespace symssc
