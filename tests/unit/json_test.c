/* JSON as people save it. */
#include <string.h>

#include "renderer/base/json.h"
#include "renderer/base/json_pieces.h"
#include "renderer/base/text.h"
#include "renderer/scene/scene.h"
#include "tests/support/dice.h"
#include "tests/support/suite.h"

typedef enum { PLAIN, MARKED, WIDE_LITTLE, WIDE_BIG, WIDE_UNMARKED, WINDOWS_LINES, SAVINGS } Saving;

/* `text` is ASCII. */
static Buffer save(const char *text, Saving saving)
{
    static const char *const marks[SAVINGS] = {"", "\xEF\xBB\xBF", "\xFF\xFE", "\xFE\xFF", "", ""};
    Buffer file = {0};
    buffer_printf(&file, "%s", marks[saving]);
    for (; *text; text++) {
        buffer_append(&file, "\r", saving == WINDOWS_LINES && *text == '\n');
        buffer_append(&file, "", saving == WIDE_BIG);
        buffer_append(&file, text, 1);
        buffer_append(&file, "", saving == WIDE_LITTLE || saving == WIDE_UNMARKED);
    }
    return file;
}

static json_t *read_saved(const char *text, Saving saving, Error *error)
{
    Buffer file = save(text, saving);
    json_t *tree = json_read(buffer_bytes(&file), &default_limits, error);
    buffer_free(&file);
    return tree;
}

START_TEST(comments_and_trailing_commas_read_as_the_clean_text)
{
    Error error;
    json_t *clean = json_loads("{\"a\": [1, 2], \"b\": \"x // y /* z */ \\\", ]\"}", 0, NULL);
    json_t *read = read_saved("// a \"quote\n{\"a\": [1, /* one,\n two */ 2, // last\n],\n"
                              "\"b\": \"x // y /* z */ \\\", ]\",} // end",
                              _i, &error);
    ck_assert_msg(read, "%s", error.detail);
    ck_assert(json_equal(read, clean));
    json_decref(read);
    json_decref(clean);
}

START_TEST(an_error_has_the_line_and_column_of_the_file)
{
    Error error;
    ck_assert(!read_saved("/* one\ntwo */ {\n  \"a\": [1, 2,],\n  \"b\": ?\n}", _i, &error));
    ck_assert_int_eq(error.kind, ERROR_SYNTAX);
    ck_assert_int_eq(error.line, 4);
    ck_assert_int_eq(error.column, 8);
}

static const struct {
    const char *text;
    int line, column;
    const char *words;
} mistakes[] = {
    {"", 1, 1, "no text"},
    {"{\"a\": 1,\n \"a\": 2}", 2, 4, "duplicate"},
    {"[1e999]", 1, 6, "too large"},
    {"[NaN]", 1, 4, "finite"},
    {"```json", 1, 1, "remove the"},
    {"{a: 1}", 1, 2, "double quotes"},
    {"[,]", 1, 2, "unexpected"},
    {"[1,,]", 1, 4, "unexpected"},
    {"{'a': 1}", 1, 2, "double quotes"},
    {"{\"a\": 1 \"b\": 2}", 1, 11, "comma"},
    {"[1] /* open", 1, 5, "comment"},
    {"/* é€ */ ?", 1, 10, "invalid"},
    {"[\"caf\xE9\"]", 1, 5, "UTF-8"},
};

START_TEST(what_is_not_json_is_refused)
{
    Error error;
    ck_assert(!json_read(bytes_of_string(mistakes[_i].text), &default_limits, &error));
    ck_assert_msg(strstr(error.detail, mistakes[_i].words), "%s", error.detail);
    ck_assert_int_eq(error.line, mistakes[_i].line);
    ck_assert_int_eq(error.column, mistakes[_i].column);
}

START_TEST(values_are_counted_exactly)
{
    /* The object, two lists, 1, "a,b", the empty object, and null. */
    Bytes seven = bytes_of_string("{\"x\": [1, \"a,b\", {}, [],], /* 2, 3 */ \"y\": null}");
    Limits limits = {.json_values = 7};
    Error error;
    json_t *tree = json_read(seven, &limits, &error);
    ck_assert_ptr_nonnull(tree);
    json_decref(tree);
    limits.json_values = 6;
    ck_assert(!json_read(seven, &limits, &error));
    ck_assert_int_eq(error.kind, ERROR_LIMIT);
}

START_TEST(numbers_are_written_short_and_exact)
{
    json_t *tree = json_pack("[ffss]", 0.1, 0.1 + 0.2, "\"", "0.10000000000000001");
    Buffer text = {0};
    ck_assert(json_write(tree, JSON_COMPACT, &text));
    ck_assert_str_eq((char *)text.data,
                     "[0.1,0.30000000000000004,\"\\\"\",\"0.10000000000000001\"]");
    buffer_free(&text);
    json_decref(tree);
}

START_TEST(messages_hold_only_printable_text)
{
    char text[] = "a\n\x1B[0m \xC2\x9B é€😀 \xFF \xED\xA0\x80 \xE2\x82";
    text_make_printable(text);
    ck_assert_str_eq(text, "a?\?[0m ?? é€😀 ? ??? ??");
}

/* Lists of every length at every depth, with strings that look like structure. */
static void write_value(Buffer *text, int depth)
{
    static const char *const leaves[] = {"-1.5e3",   "7",  "null", "\"],[\\\"{\"",
                                         "\"\\\\\"", "[]", "{ }"};
    bool is_list = dice_between(0, 3) < 2;
    if (depth == 0) {
        buffer_printf(text, "%s", leaves[(size_t)dice_between(0, 1000) % COUNT_OF(leaves)]);
        return;
    }
    buffer_printf(text, is_list ? "[" : "{");
    int count = (int)dice_between(0, 7);
    for (int i = 0; i < count; i++) {
        buffer_printf(text, "%s", i ? ", " : "");
        if (!is_list)
            buffer_printf(text, "\"k%d\": ", count - i);
        write_value(text, depth - 1);
    }
    buffer_printf(text, is_list ? "]" : "}");
}

static bool parses_as_jansson_does(Bytes text, int *in_pieces)
{
    json_t *whole = json_loadb((const char *)text.data, text.size, JSON_PARSE_FLAGS, NULL);
    json_t *joined = json_load_in_pieces(text, (size_t)dice_between(1, 60), NULL);
    bool same = !joined || json_equal(whole, joined);
    *in_pieces += joined != NULL;
    json_decref(whole);
    json_decref(joined);
    return same;
}

START_TEST(a_text_parsed_in_pieces_gives_the_tree_of_the_whole)
{
    int in_pieces = 0, in_spite_of_damage = 0;
    for (int round = 0; round < 400; round++) {
        Buffer text = {0};
        write_value(&text, 4);
        ck_assert(parses_as_jansson_does(buffer_bytes(&text), &in_pieces));
        text.data[(size_t)dice_between(0, (double)text.size - 1)] = ",[]{}\":\\"[round % 8];
        ck_assert(parses_as_jansson_does(buffer_bytes(&text), &in_spite_of_damage));
        buffer_free(&text);
    }
    ck_assert_int_ge(in_pieces, 200);
}

/* Two long lists, then `middle`, then another. */
static Buffer long_text(const char *middle)
{
    Buffer text = {0};
    for (int list = 0; list < 3; list++) {
        buffer_printf(&text, "%s[0", list == 0 ? "[" : list == 1 ? "," : middle);
        for (int i = 0; i < 9000; i++)
            buffer_printf(&text, ",1");
        buffer_printf(&text, "]\n");
    }
    buffer_printf(&text, "]");
    return text;
}

START_TEST(a_long_text_is_refused_where_a_short_one_is)
{
    static char blanks[20003];
    snprintf(blanks, sizeof blanks, ",%*s,", (int)sizeof blanks - 3, "");
    const struct {
        const char *middle;
        int column; /* 0 if it is valid */
    } cases[] = {{",", 0},
                 {", /* a comment */", 0},
                 {",\"\\u0000\",", 9},
                 {",{\"a\":1,\"a\":2},", 11},
                 {blanks, 20002}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Buffer text = long_text(cases[i].middle);
        Error error = {0};
        json_t *tree = json_read(buffer_bytes(&text), &default_limits, &error);
        ck_assert_uint_eq(json_array_size(json_array_get(tree, 2)), cases[i].column ? 0 : 9001);
        ck_assert_int_eq(error.line, cases[i].column ? 3 : 0);
        ck_assert_int_eq(error.column, cases[i].column);
        json_decref(tree);
        buffer_free(&text);
    }
}

static bool stop_at_once(void *context)
{
    (void)context;
    return false;
}

START_TEST(parsing_a_long_text_can_be_stopped)
{
    Buffer text = long_text(",");
    Error error;
    ck_assert_ptr_null(json_read_on(&(Runner){.keep_going = stop_at_once}, buffer_bytes(&text),
                                    &default_limits, &error));
    ck_assert_int_eq(error.kind, ERROR_STOPPED);
    buffer_free(&text);
}

static bool stop_soon(void *asks_left)
{
    return --*(int *)asks_left > 0;
}

/* Neither has a list to cut; and the first is valid wherever it is cut short. */
START_TEST(parsing_can_be_stopped_half_way_through_any_text)
{
    Buffer text = {0};
    buffer_printf(&text, _i ? "{\"a\": \"%50000s\"}" : "{}%50000s", "?");
    Error error;
    Runner runner = {.keep_going = stop_soon, .context = &(int){10}};
    ck_assert_ptr_null(json_read_on(&runner, buffer_bytes(&text), &default_limits, &error));
    ck_assert_int_eq(error.kind, ERROR_STOPPED);
    buffer_free(&text);
}

START_TEST(parsing_a_scene_held_in_a_string_can_be_stopped)
{
    json_t *text = json_sprintf("{%50000s}", "");
    Error error;
    Runner runner = {.keep_going = stop_soon, .context = &(int){10}};
    SceneOptions options = {&default_limits, .runner = &runner};
    ck_assert_ptr_null(scene_from_json(text, &options, &error));
    ck_assert_int_eq(error.kind, ERROR_STOPPED);
    json_decref(text);
}

void suite_add_tests(TCase *tests)
{
    tcase_add_test(tests, parsing_a_scene_held_in_a_string_can_be_stopped);
    tcase_add_loop_test(tests, parsing_can_be_stopped_half_way_through_any_text, 0, 2);
    tcase_add_test(tests, a_text_parsed_in_pieces_gives_the_tree_of_the_whole);
    tcase_add_test(tests, a_long_text_is_refused_where_a_short_one_is);
    tcase_add_test(tests, parsing_a_long_text_can_be_stopped);
    tcase_add_loop_test(tests, comments_and_trailing_commas_read_as_the_clean_text, 0, SAVINGS);
    tcase_add_loop_test(tests, an_error_has_the_line_and_column_of_the_file, 0, SAVINGS);
    tcase_add_loop_test(tests, what_is_not_json_is_refused, 0, COUNT_OF(mistakes));
    tcase_add_test(tests, values_are_counted_exactly);
    tcase_add_test(tests, numbers_are_written_short_and_exact);
    tcase_add_test(tests, messages_hold_only_printable_text);
}
