#include "renderer/base/scan.h"

#include <float.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>

#include "renderer/base/text.h"

Scanner scan_start(Bytes text)
{
    const uint8_t *start = text.data ? text.data : (const uint8_t *)"";
    return (Scanner){start, start, start + text.size};
}

static bool ends_line(uint8_t c)
{
    return c == '\n' || c == '\r';
}

/* Control characters, no-break spaces and continued lines. */
void scan_rare_blanks(Scanner *s)
{
    while (s->at < s->end) {
        uint8_t next = s->end - s->at >= 2 ? s->at[1] : 0;
        if (*s->at <= ' ' && !ends_line(*s->at))
            s->at++;
        else if (*s->at == 0xC2 && next == 0xA0)
            s->at += 2;
        else if (*s->at == '\\' && ends_line(next))
            scan_next_line(s);
        else
            return;
    }
}

bool scan_integer(Scanner *s, int64_t *value)
{
    scan_blanks(s);
    const uint8_t *first = s->at;
    if (scan_digits(s, value) && scan_word_is_done(s))
        return true;
    s->at = first;
    return false;
}

/* digits · 10^exponent */
typedef struct {
    uint64_t digits;
    int64_t exponent;
} Decimal;

static inline const uint8_t *add_digits(const uint8_t *at, const uint8_t *end, Decimal *decimal)
{
    for (; at < end && (unsigned)(*at - '0') < 10; at++) {
        if (decimal->digits < UINT64_C(100000000000000000))
            decimal->digits = decimal->digits * 10 + (unsigned)(*at - '0');
        else
            decimal->exponent++;
    }
    return at;
}

/* Correctly rounded for up to 15 digits and 22 places, where both operands are exact. */
static inline double decimal_value(Decimal decimal)
{
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                    1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    double digits = (double)(int64_t)decimal.digits;
    if (decimal.exponent <= 0 && decimal.exponent > -(int)COUNT_OF(powers))
        return digits / powers[-decimal.exponent];
    return decimal.digits ? digits * pow(10, (double)decimal.exponent) : 0;
}

static inline bool read_magnitude(Scanner *s, double *magnitude)
{
    Decimal decimal = {0, 0};
    const uint8_t *at = add_digits(s->at, s->end, &decimal);
    bool any = at > s->at;
    if (at < s->end && (*at == '.' || *at == ',')) {
        const uint8_t *fraction = at + 1;
        at = add_digits(fraction, s->end, &decimal);
        decimal.exponent -= at - fraction;
        if (at > fraction ? fraction[-1] == ',' && !any
                          : at[-1] == ',' || (at < s->end && *at == '#'))
            return false;
        any |= at > fraction;
    }
    s->at = at;
    if (at < s->end && (*at | 0x20) == 'e') {
        int64_t exponent;
        s->at++;
        if (!scan_digits(s, &exponent))
            return false;
        decimal.exponent += exponent;
    }
    *magnitude = decimal_value(decimal);
    return any && *magnitude <= FLT_MAX && scan_word_is_done(s);
}

bool scan_number(Scanner *s, double *value)
{
    static const double signs[] = {1, -1};
    scan_blanks(s);
    if (s->at == s->end)
        return false;
    bool negative = *s->at == '-';
    Scanner ahead = {s->start, s->at + (negative | (*s->at == '+')), s->end};
    double magnitude;
    if (!read_magnitude(&ahead, &magnitude))
        return false;
    *value = signs[negative] * magnitude;
    s->at = ahead.at;
    return true;
}

bool scan_non_number(Scanner *s)
{
    Scanner ahead = *s;
    Bytes word = scan_word(&ahead);
    size_t sign = word.size > 0 && (word.data[0] == '-' || word.data[0] == '+');
    Bytes head = {word.data + sign, word.size - sign < 3 ? 0 : 3};
    if (!word_is_any_case(head, "nan") && !word_is_any_case(head, "inf") && !word_is(head, "1.#"))
        return false;
    *s = ahead;
    return true;
}

bool scan_space(Scanner *s)
{
    while (scan_line_is_done(s) && s->at < s->end)
        scan_next_line(s);
    return s->at < s->end;
}

Bytes scan_rest(Scanner *s)
{
    scan_blanks(s);
    Bytes rest = {s->at, 0};
    for (; s->at < s->end && !ends_line(*s->at); s->at++)
        if (*s->at > ' ')
            rest.size = (size_t)(s->at + 1 - rest.data);
    return rest;
}

bool scan_fail(const Scanner *s, Error *error, const char *format, ...)
{
    int line = 1, column = 1;
    for (const uint8_t *at = s->start; at < s->at; at++) {
        line += *at == '\r' || (*at == '\n' && (at == s->start || at[-1] != '\r'));
        column = ends_line(*at) ? 1 : column + ((*at & 0xC0) != 0x80);
    }
    char detail[ERROR_DETAIL_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    return error_at_line(error, line, column, "%s", detail);
}

bool scan_expected(const Scanner *s, Error *error, const char *what)
{
    Scanner place = *s;
    if (scan_line_is_done(&place))
        return scan_fail(&place, error, "expected %s, but the %s ends here", what,
                         place.at == place.end ? "file" : "line");
    Scanner ahead = place;
    Bytes word = scan_word(&ahead);
    return scan_fail(&place, error, "expected %s, not \"%.*s\"", what, WORD_ARGUMENTS(word));
}

bool word_is_any_case(Bytes word, const char *text)
{
    return word.size == strlen(text) && strncasecmp((const char *)word.data, text, word.size) == 0;
}

char *word_copy(Bytes word)
{
    char *copy = strndup((const char *)word.data, word.size);
    if (!copy)
        return NULL;
    size_t length = 0;
    for (const char *in = copy; *in; in++) {
        bool no_break_space = strncmp(in, "\xC2\xA0", 2) == 0;
        in += no_break_space;
        copy[length++] = no_break_space ? ' ' : *in;
    }
    while (length > 0 && copy[length - 1] == ' ')
        length--;
    copy[length] = 0;
    text_make_printable(copy);
    return copy;
}
