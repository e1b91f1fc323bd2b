#include "renderer/base/json.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/base/json_pieces.h"
#include "renderer/base/text.h"

enum { PIECE_BYTES = 16 << 10 };

/* jansson takes most failures to allocate for errors of syntax, and overlooks some. The count
 * is for the whole process, so a failure also fails any parse that overlaps it. */
static atomic_uint failed_allocations;

static void *allocate(size_t size)
{
    void *memory = malloc(size);
    if (!memory)
        failed_allocations++;
    return memory;
}

__attribute__((constructor)) static void count_failed_allocations(void)
{
    json_set_alloc_funcs(allocate, free);
}

/* One pass over the text, which blanks what strict JSON lacks and leaves the rest in place. */
typedef struct {
    char *at, *end;
    char *comma;   /* the last token, if it was a comma after a value */
    char previous; /* the last token's first character */
    size_t values;
} Cleaner;

static void skip_string(Cleaner *c)
{
    for (c->at++; c->at < c->end && *c->at != '"' && *c->at != '\n'; c->at++)
        c->at += *c->at == '\\' && c->at + 1 < c->end;
}

/* Returns false, having changed nothing, unless a whole comment starts here. */
static bool blank_comment(Cleaner *c)
{
    size_t left = (size_t)(c->end - c->at);
    char *stop = NULL;
    if (left >= 2 && c->at[1] == '/') {
        stop = memchr(c->at, '\n', left);
        stop = stop ? stop : c->end;
    } else if (left >= 2 && c->at[1] == '*') {
        stop = memmem(c->at + 2, left - 2, "*/", 2);
        stop = stop ? stop + 2 : NULL;
    }
    if (!stop)
        return false;
    /* Columns count characters, so a wide one shrinks to one blank and the rest moves forward. */
    char *out = stop;
    for (char *in = stop; in > c->at; in--)
        if ((in[-1] & 0xC0) != 0x80)
            *--out = in[-1] == '\n' ? '\n' : ' ';
    while (out > c->at)
        *--out = 0;
    c->at = stop - 1;
    return true;
}

/* Returns the length of the cleaned text. */
static size_t clean(char *text, size_t size, size_t *values)
{
    Cleaner c = {.at = text, .end = text + size, .previous = '[', .values = 0};
    bool commented = false, had_nul = memchr(text, 0, size); /* which must stay, and be refused */
    for (; c.at < c.end; c.at++) {
        char token = *c.at;
        if (token == ' ' || token == '\n' || token == '\r' || token == '\t')
            continue;
        if (token == '/') {
            if (!blank_comment(&c))
                break; /* a syntax error: nothing after it is ever built */
            commented = true;
            continue;
        }
        bool closes = token == ']' || token == '}';
        bool follows_opening = c.previous == '[' || c.previous == '{';
        if (closes && c.comma)
            *c.comma = ' ';
        c.values += !closes && (follows_opening || c.previous == ',');
        c.comma = token == ',' && !follows_opening && c.previous != ',' ? c.at : NULL;
        c.previous = token;
        if (token == '"')
            skip_string(&c);
    }
    *values = c.values;
    if (!commented || had_nul)
        return size;
    size_t length = 0;
    for (size_t i = 0; i < size; i++)
        if (text[i])
            text[length++] = text[i];
    return length;
}

/* What to do about one of jansson's messages, by a phrase in it; the first match counts. */
static const struct {
    const char *phrase, *advice;
} advices[] = {
    {"unable to decode", "; save the file as UTF-8"},
    {"duplicate", "; each key may appear once"},
    {"overflow", "; the number is too large"},
    {"ALLOW_NUL", "; remove the NUL character"},
    {"near '''", "; JSON needs straight double quotes"},
    {"near '\xE2\x80", "; JSON needs straight double quotes"},
    {"near 'NaN'", "; every number must be finite"},
    {"near 'Infinity'", "; every number must be finite"},
    {"near '`'", "; remove the ``` lines around the JSON"},
    {"near '/'", "; a comment is // to the end of the line, or between /* and */"},
    {"string or '}' expected", "; a key goes in double quotes"},
    {"'}' expected", "; is a comma or a closing bracket missing?"},
    {"']' expected", "; is a comma or a closing bracket missing?"},
};

static const char *advice_for(const json_error_t *problem)
{
    for (size_t i = 0; i < COUNT_OF(advices); i++)
        if (strstr(problem->text, advices[i].phrase))
            return advices[i].advice;
    return "";
}

/* Gives jansson a text a kilobyte at a time, and cuts it short if the runner says to stop. */
typedef struct {
    Bytes unread;
    const Runner *runner;
} Feed;

static size_t feed_some(void *out, size_t room, void *context)
{
    Feed *feed = context;
    if (!runner_keep_going(feed->runner))
        return 0;
    size_t size = room < feed->unread.size ? room : feed->unread.size;
    memcpy(out, feed->unread.data, size);
    feed->unread = (Bytes){feed->unread.data + size, feed->unread.size - size};
    return size;
}

/* This takes one thread, but it can say where an error is. */
static json_t *parse_whole(Bytes text, const Runner *runner, Error *error)
{
    json_error_t problem;
    json_t *tree = json_load_callback(feed_some, &(Feed){text, runner}, JSON_PARSE_FLAGS, &problem);
    if (!tree && json_error_code(&problem) == json_error_numeric_overflow)
        tree = json_load_callback(feed_some, &(Feed){text, runner},
                                  JSON_PARSE_FLAGS | JSON_DECODE_INT_AS_REAL, &problem);
    if (!runner_keep_going(runner)) {
        json_decref(tree);
        error_stopped(error);
        return NULL;
    }
    if (tree)
        return tree;
    if (problem.line < 1 || json_error_code(&problem) == json_error_out_of_memory)
        error_no_memory(error);
    else
        error_at_line(error, problem.line, problem.column > 0 ? problem.column : 1, "%s%s",
                      problem.text, advice_for(&problem));
    return NULL;
}

/* `tried` is the text as it failed in pieces already, or empty. */
static json_t *parse(Bytes text, Bytes tried, const Runner *runner, Error *error)
{
    bool is_new = text.size != tried.size || memcmp(text.data, tried.data, text.size) != 0;
    json_t *tree = is_new ? json_load_in_pieces(text, PIECE_BYTES, runner) : NULL;
    return tree ? tree : parse_whole(text, runner, error);
}

static json_t *read_text(Bytes text, const Limits *limits, const Runner *runner, Error *error)
{
    /* Long texts come from programs, which write strict JSON. So cleaning is put off, unless the
     * text has room for too many values, which cleaning counts. */
    Bytes tried = text.size <= limits->json_values ? text : (Bytes){0};
    json_t *tree = json_load_in_pieces(tried, PIECE_BYTES, runner);
    if (tree)
        return tree;
    Buffer copy = {0};
    if (buffer_append(&copy, text.data, text.size) || error_no_memory(error)) {
        size_t values, size = clean((char *)copy.data, copy.size, &values);
        if (values > limits->json_values)
            error_set(error, ERROR_LIMIT, "%zu JSON values are more than the limit of %zu", values,
                      limits->json_values);
        else if (size == 0)
            error_at_line(error, 1, 1, "there is no text here; expected JSON");
        else
            tree = parse((Bytes){copy.data, size}, tried, runner, error);
    }
    buffer_free(&copy);
    return tree;
}

json_t *json_read_on(const Runner *runner, Bytes input, const Limits *limits, Error *error)
{
    unsigned failed_before = failed_allocations;
    Buffer decoded = {0};
    Bytes text;
    json_t *tree =
        text_decode(input, &decoded, &text, error) ? read_text(text, limits, runner, error) : NULL;
    buffer_free(&decoded);
    if (failed_allocations == failed_before)
        return tree;
    json_decref(tree);
    error_no_memory(error);
    return NULL;
}

json_t *json_read(Bytes input, const Limits *limits, Error *error)
{
    return json_read_on(NULL, input, limits, error);
}

/* jansson hands over each number as one piece, and a string's contents between its quotes. */
typedef struct {
    Buffer *text;
    bool in_string;
} Writer;

static int write_piece(const char *piece, size_t size, void *context)
{
    Writer *writer = context;
    writer->in_string ^= size == 1 && *piece == '"';
    char digits[32] = {0};
    if (!writer->in_string && size > 15 && size < sizeof digits && memchr(piece, '.', size)) {
        double number = strtod(memcpy(digits, piece, size), NULL);
        for (int precision = 15; precision <= 16; precision++) {
            snprintf(digits, sizeof digits, "%.*g", precision, number);
            if (strtod(digits, NULL) == number)
                return buffer_append(writer->text, digits, strlen(digits)) ? 0 : -1;
        }
    }
    return buffer_append(writer->text, piece, size) ? 0 : -1;
}

bool json_write(const json_t *value, size_t flags, Buffer *text)
{
    return json_dump_callback(value, write_piece, &(Writer){.text = text}, flags) == 0;
}

json_t *json_of_float(double number)
{
    char digits[32];
    snprintf(digits, sizeof digits, "%.7g", number + 0.0);
    return isfinite(number) ? json_real(strtod(digits, NULL)) : json_null();
}

json_t *json_of_float3(Float3 v)
{
    return json_pack("[ooo]", json_of_float(v.x), json_of_float(v.y), json_of_float(v.z));
}

void json_pointer_append(char pointer[ERROR_POINTER_SIZE], const char *key)
{
    size_t length = strlen(pointer);
    if (length + 2 < ERROR_POINTER_SIZE)
        pointer[length++] = '/';
    for (; *key && length + 3 < ERROR_POINTER_SIZE; key++) {
        bool escaped = *key == '~' || *key == '/';
        pointer[length++] = escaped ? '~' : *key;
        if (escaped)
            pointer[length++] = *key == '~' ? '0' : '1';
    }
    pointer[length] = 0;
}

const char *json_kind_name(const json_t *value)
{
    static const char *const names[] = {
        [JSON_OBJECT] = "an object", [JSON_ARRAY] = "a list",  [JSON_STRING] = "a string",
        [JSON_INTEGER] = "a number", [JSON_REAL] = "a number", [JSON_TRUE] = "true",
        [JSON_FALSE] = "false",      [JSON_NULL] = "null",
    };
    return value ? names[json_typeof(value)] : "nothing";
}
