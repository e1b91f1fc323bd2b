#include "server/cli/option_value.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "renderer/base/bytes.h"

typedef struct {
    const char *suffix;
    double factor;
} Unit;

static const Unit no_units[] = {{"", 1}, {0}};
static const Unit byte_units[] = {
    {"T", 0x1p40},   {"G", 0x1p30},   {"M", 0x1p20},   {"K", 0x1p10},   {"", 1},
    {"TiB", 0x1p40}, {"GiB", 0x1p30}, {"MiB", 0x1p20}, {"KiB", 0x1p10}, {0},
};
static const Unit time_units[] = {{"", 1},     {"ms", 1e-3}, {"s", 1}, {"m", 60},
                                  {"h", 3600}, {"d", 86400}, {0}};

static const struct {
    const Unit *units;
    const char *expected;
} numbers[] = {
    [OPTION_COUNT] = {no_units, "a whole number"},
    [OPTION_BYTES] = {byte_units, "a size such as 4096, 64K, 256M or 2G"},
    [OPTION_NUMBER] = {no_units, "a number"},
    [OPTION_SECONDS] = {time_units, "a time such as 500ms, 30s, 5m or 1h"},
};

static bool read_number(const Option *option, const char *text, void *place, Error *error)
{
    char *end;
    double value = strtod(text, &end);
    const Unit *unit = numbers[option->kind].units;
    while (unit->suffix && strcasecmp(end, unit->suffix) != 0)
        unit++;
    value *= unit->factor;
    if (end == text || !unit->suffix || !isfinite(value) ||
        (option->kind == OPTION_COUNT && value != floor(value)))
        return error_set(error, ERROR_INVALID, "expected %s", numbers[option->kind].expected);
    double most = option->most ? option->most : 0x1p53;
    if (value < option->least)
        return error_set(error, ERROR_INVALID, "must be at least %.16g", option->least);
    if (value > most)
        return error_set(error, ERROR_INVALID, "must be at most %.16g", most);
    if (option->kind == OPTION_COUNT || option->kind == OPTION_BYTES)
        *(size_t *)place = (size_t)value;
    else
        *(double *)place = value;
    return true;
}

static bool read_choice(const char *const *choices, const char *text, int *index, Error *error)
{
    Buffer names = {0};
    for (*index = 0; choices[*index] && strcmp(choices[*index], text) != 0; ++*index)
        buffer_printf(&names, "%s%s", *index ? ", " : "", choices[*index]);
    bool found = choices[*index] || error_set(error, ERROR_INVALID, "expected one of %s",
                                              names.data ? (char *)names.data : "the choices");
    buffer_free(&names);
    return found;
}

static bool read_flag(const char *text, bool *flag, Error *error)
{
    static const char *const words[] = {"false", "true", "0", "1", "no", "yes", NULL};
    int index;
    bool ok = read_choice(words, text, &index, error);
    *flag = index % 2;
    return ok;
}

static bool add_to_list(const char *text, OptionList *list, Error *error)
{
    if (list->count == OPTION_LIST_SIZE)
        return error_set(error, ERROR_LIMIT, "may be given at most %d times", OPTION_LIST_SIZE);
    list->items[list->count++] = text;
    return true;
}

bool option_value_read(const Option *option, const char *text, void *place, Error *error)
{
    switch (option->kind) {
    case OPTION_FLAG:
        return read_flag(text, place, error);
    case OPTION_TEXT:
        *(const char **)place = text;
        return text[0] || error_set(error, ERROR_INVALID, "must not be empty");
    case OPTION_LIST:
        return add_to_list(text, place, error);
    case OPTION_CHOICE:
        return read_choice(option->choices, text, place, error);
    default:
        return read_number(option, text, place, error);
    }
}

void option_value_default(const Option *option, const void *place, char *text, size_t size)
{
    double value = 0;
    if (option->kind == OPTION_COUNT || option->kind == OPTION_BYTES)
        value = (double)*(const size_t *)place;
    else if (option->kind == OPTION_NUMBER || option->kind == OPTION_SECONDS)
        value = *(const double *)place;
    snprintf(text, size, "%s", option->fallback ? option->fallback : "");
    if (option->fallback || value == 0)
        return;
    const Unit *unit = numbers[option->kind].units;
    while (unit->factor != 1 && fmod(value, unit->factor) != 0)
        unit++;
    snprintf(text, size, "%.15g%s", value / unit->factor, unit->suffix);
}
