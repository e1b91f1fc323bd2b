/* Words and numbers on lines of text, for every format that is not JSON. A line ends at LF, CRLF or
 * CR, and goes on after a backslash. Only scan_next_line and scan_space leave the current line. */
#pragma once

#include <endian.h>
#include <string.h>

#include "renderer/base/bytes.h"

typedef struct {
    const uint8_t *start, *at, *end;
} Scanner;

/* For a "%.*s" in a message. */
#define WORD_ARGUMENTS(word) (int)((word).size < 40 ? (word).size : 40), (const char *)(word).data

Scanner scan_start(Bytes text);
void scan_rare_blanks(Scanner *scanner);

static inline void scan_blanks(Scanner *s)
{
    s->at += s->at < s->end && *s->at == ' ';
    if (s->at < s->end && (*s->at <= ' ' ? *s->at != '\n' : *s->at == '\\' || *s->at == 0xC2))
        scan_rare_blanks(s);
}

/* Skips blanks, and tells whether only a # comment, or nothing, is left of the line. */
static inline bool scan_line_is_done(Scanner *s)
{
    scan_blanks(s);
    return s->at == s->end || *s->at == '\n' || *s->at == '\r' || *s->at == '#';
}

/* Steps past the next line end. */
static inline void scan_next_line(Scanner *s)
{
    const uint8_t *at = s->at;
    while (at < s->end && *at != '\n' && *at != '\r')
        at++;
    at += s->end - at >= 2 && at[0] == '\r' && at[1] == '\n';
    s->at = at + (at < s->end);
}

/* Whether a word that has reached the scanner's place ends there. */
static inline bool scan_word_is_done(const Scanner *s)
{
    return s->at == s->end || *s->at <= ' ' || *s->at == '#' || *s->at == '\\' || *s->at == 0xC2;
}

/* Empty at the end of the line. */
static inline Bytes scan_word(Scanner *s)
{
    scan_blanks(s);
    const uint8_t *first = s->at, *at = first;
    while (at < s->end && ' ' < *at && !(*at == 0xC2 && at + 1 < s->end && at[1] == 0xA0))
        at++;
    s->at = at;
    return (Bytes){first, (size_t)(at - first)};
}

/* For inner loops. Reads the digits among the eight bytes at `at`, which must all exist, without a
 * branch: their value, and how many lead. Eight, which may be more, gives no value. */
static inline size_t scan_few_digits(const uint8_t *at, uint32_t *value)
{
    const uint64_t each = UINT64_C(0x0101010101010101);
    uint64_t word;
    memcpy(&word, at, sizeof word);
    word = le64toh(word) ^ '0' * each;
    uint64_t others = (word | (word + 0x76 * each)) & 0x80 * each;
    size_t count = others ? (size_t)__builtin_ctzll(others) / 8 : 8;
    /* Pads with leading zeros, then joins neighbours into pairs, fours and the whole. */
    word = word << 8 << ((56 - 8 * count) & 63);
    word = (word * 10 + (word >> 8)) & UINT64_C(0x00FF00FF00FF00FF);
    word = (word * 100 + (word >> 16)) & UINT64_C(0x0000FFFF0000FFFF);
    *value = (uint32_t)(word * 10000 + (word >> 32));
    return count;
}

/* Reads a signed whole number right at the scanner's place, whatever follows it. */
static inline bool scan_digits(Scanner *s, int64_t *value)
{
    const uint8_t *at = s->at;
    bool negative = at < s->end && *at == '-';
    at += negative || (at < s->end && *at == '+');
    const uint8_t *first = at;
    uint64_t sum = 0;
    for (; at < s->end && (unsigned)(*at - '0') < 10; at++)
        sum = sum * 10 + (unsigned)(*at - '0');
    if (at == first || at - first > 18)
        return false;
    *value = negative ? -(int64_t)sum : (int64_t)sum;
    s->at = at;
    return true;
}

/* Each reads one word, or else fails and stays before it. A number must fit a float; it may have a
 * decimal comma, and is within a few units in the last place of a double, in any locale. */
bool scan_integer(Scanner *scanner, int64_t *value);
bool scan_number(Scanner *scanner, double *value);
/* Skips "nan", "-inf", "1.#IND" and the like, which exporters write for what they never set. */
bool scan_non_number(Scanner *scanner);

/* Skips blanks, line ends and # comments; false if nothing else is left. */
bool scan_space(Scanner *scanner);
/* The rest of the line, without blanks at either end. */
Bytes scan_rest(Scanner *scanner);

/* Report a syntax error at the scanner's place, and give false. */
bool scan_fail(const Scanner *scanner, Error *error, const char *format, ...) PRINTF_LIKE(3);
bool scan_expected(const Scanner *scanner, Error *error, const char *what);

static inline bool word_is(Bytes word, const char *text)
{
    return word.size == strlen(text) && memcmp(word.data, text, word.size) == 0;
}

bool word_is_any_case(Bytes word, const char *text);
/* A printable copy to free, with plain spaces for no-break ones, or NULL if memory runs out. */
char *word_copy(Bytes word);
