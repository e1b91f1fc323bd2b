#include <stdio.h>
#include <string.h>

#include "renderer/base/text.h"
#include "server/grading/compare.h"
#include "server/grading/keys.h"

const char *const max_bad_of_names[] = {"image", "objects", NULL};

const CompareOptions default_compare_options = {
    .tolerance = 2, .forgive_edges = true, .max_bad = 0.001, .block = 1};

static bool accept_code(CompareOptions *options, const char *code, Error *error)
{
    const char *codes[MOST_HYPOTHESES];
    bool found = false;
    for (size_t i = 0; i < hypothesis_count; i++)
        if (strcmp(codes[i] = hypotheses[i].code, code) == 0)
            found = options->accepts[i] = true;
    const char *nearest = found ? NULL : text_nearest(code, codes, hypothesis_count);
    return found || error_set(error, ERROR_INVALID, "\"%.80s\" is not the code of a mistake%s%s%s",
                              code, nearest ? "; did you mean \"" : "", nearest ? nearest : "",
                              nearest ? "\"?" : "");
}

bool compare_options_accept(CompareOptions *options, const char *codes, Error *error)
{
    for (const char *end = codes; *end; codes = end + 1) {
        char code[96];
        end = strchrnul(codes, ',');
        snprintf(code, sizeof code, "%.*s", (int)(end - codes), codes);
        if (!accept_code(options, code, error))
            return false;
    }
    return true;
}

static bool read_accepted(const json_t *list, CompareOptions *options, Error *error)
{
    size_t i;
    json_t *code;
    bool ok = json_is_array(list);
    json_array_foreach(list, i, code)
        ok &= json_is_string(code);
    if (!ok)
        return error_at_pointer(error, ERROR_INVALID, "/accept",
                                "accept must be a list of codes, such as [\"clamp_final_only\"]");
    json_array_foreach(list, i, code)
        if (!accept_code(options, json_string_value(code), error))
            return error_at_pointer(error, ERROR_INVALID, "/accept", "%s", error->detail);
    return true;
}

static bool read_whole(const char *name, CompareOptions *options, Error *error)
{
    for (size_t i = 0; max_bad_of_names[i]; i++) {
        options->max_bad_of = (MaxBadOf)i;
        if (strcmp(name, max_bad_of_names[i]) == 0)
            return true;
    }
    return error_at_pointer(error, ERROR_INVALID, "/max_bad_of",
                            "max_bad_of must be \"image\" or \"objects\"");
}

typedef struct {
    CompareOptions options;
    const char *max_bad_of;
    json_t *accept;
} Written;

bool compare_options_read(json_t *object, CompareOptions *options, Error *error)
{
    static const Key keys[] = {
        {"tolerance", KEY_WHOLE, .offset = offsetof(Written, options.tolerance),
         .most = COMPARE_MOST_TOLERANCE},
        {"forgive_edges", KEY_FLAG, .offset = offsetof(Written, options.forgive_edges)},
        {"max_bad", KEY_NUMBER, .offset = offsetof(Written, options.max_bad), .most = 1},
        {"max_bad_of", KEY_TEXT, .offset = offsetof(Written, max_bad_of)},
        {"block", KEY_WHOLE, .offset = offsetof(Written, options.block), .least = 1,
         .most = COMPARE_MOST_BLOCK},
        {"accept", KEY_ANY, .offset = offsetof(Written, accept)},
        {0},
    };
    Written written = {.options = *options};
    if (!keys_read(object, keys, &written, error))
        return false;
    *options = written.options;
    return (!written.max_bad_of || read_whole(written.max_bad_of, options, error)) &&
           (!written.accept || read_accepted(written.accept, options, error));
}
