// The words of one line of a certificate.
#pragma once

#include <charconv>
#include <stdexcept>
#include <string_view>

#include "integer.hpp"

namespace checker {

inline void require(bool condition, const char* complaint) {
    if (!condition) throw std::invalid_argument(complaint);
}

class Words {
public:
    explicit Words(std::string_view line) : at_(line.data()), end_(at_ + line.size()) {}

    // The first character of the next word, or a line feed after the last.
    char peek() {
        while (at_ != end_ && is_blank(*at_)) ++at_;
        return at_ == end_ ? '\n' : *at_;
    }

    bool ended() { return peek() == '\n'; }

    std::string_view rest() const { return {at_, size_t(end_ - at_)}; }

    bool take(char c) { return peek() == c && ++at_; }

    // Takes the words before this character, and the character too.
    Words up_to(char c) {
        size_t size = rest().find(c);
        require(size != std::string_view::npos, "the line ends too soon");
        Words before(rest().substr(0, size));
        at_ += size + 1;
        return before;
    }

    int number() {
        peek();
        int value;
        auto [next, error] = std::from_chars(at_, end_, value);
        at_ = next;
        require(error == std::errc() && at_word_end(), "expected a literal");
        return value;
    }

    Integer integer() {
        bool negative = take('-');
        const char* first = at_;
        Integer value;
        while (at_digit()) {
            int64_t digits = 0, scale = 1;
            for (; at_digit() && scale <= INT64_MAX / 10; scale *= 10)
                digits = 10 * digits + (*at_++ - '0');
            value = value * scale + digits;
        }
        require(at_ != first && at_word_end(), "expected an integer");
        return negative ? 0 - value : value;
    }

private:
    static bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
    bool at_digit() const { return at_ != end_ && *at_ >= '0' && *at_ <= '9'; }
    bool at_word_end() const { return at_ == end_ || is_blank(*at_); }

    const char *at_, *end_;
};

}  // namespace checker
