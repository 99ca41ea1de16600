// Spells binary DRAT as text, one step a line.
#pragma once

#include <string>

#include "words.hpp"

namespace checker {

class BinaryDrat {
public:
    // The bytes may end anywhere. Throws std::invalid_argument if they are not of this format.
    std::string feed(std::string_view bytes) {
        std::string text;
        for (unsigned char byte : bytes) {
            if (!in_step_) {
                require(byte == 'a' || byte == 'd', "a step starts with neither `a` nor `d`");
                if (byte == 'd') text += "d ";
                in_step_ = true;
                continue;
            }
            require(shift_ < 35, "a literal is out of range");
            code_ |= uint64_t(byte & 127) << shift_;
            shift_ += 7;
            if (byte < 128) write_literal(text);
        }
        return text;
    }

private:
    void write_literal(std::string& text) {
        require(code_ != 1, "a literal is out of range");
        // In text, a second appearance of the first literal would start a witness.
        if (!code_ || code_ != first_) {
            char digits[16];
            if (code_ & 1) text += '-';
            text.append(digits, std::to_chars(digits, digits + sizeof digits, code_ / 2).ptr);
            text += code_ ? ' ' : '\n';
        }
        if (!code_ || !first_) first_ = code_;
        in_step_ = code_;
        code_ = shift_ = 0;
    }

    uint64_t code_ = 0, first_ = 0;
    unsigned shift_ = 0;
    bool in_step_ = false;
};

}  // namespace checker
