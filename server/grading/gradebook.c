#include "server/grading/gradebook.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/base/text.h"
#include "server/grading/csv.h"
#include "server/grading/grade.h"
#include "server/grading/reports.h"
#include "server/work/clock.h"

bool gradebook_read_student(Bytes given, char student[STUDENT_SIZE], Error *error)
{
    while (given.size > 0 && isspace(given.data[0]))
        given = (Bytes){given.data + 1, given.size - 1};
    while (given.size > 0 && isspace(given.data[given.size - 1]))
        given.size--;
    if (given.size == 0 || given.size >= STUDENT_SIZE)
        return error_set(error, ERROR_INVALID, "\"student\" must be 1 to %d bytes",
                         STUDENT_SIZE - 1);
    memcpy(student, given.data, given.size);
    student[given.size] = 0;
    text_make_printable(student);
    return (strlen(student) == given.size && memcmp(student, given.data, given.size) == 0) ||
           error_set(error, ERROR_INVALID, "\"student\" must be one line of UTF-8 text");
}

static bool stamp(json_t *grade, const Attempt *attempt, Error *error)
{
    char text[CLOCK_TEXT_SIZE];
    if (!clock_write((time_t)attempt->time, text))
        return error_set(error, ERROR_SYSTEM, "attempt %zu has no valid time", attempt->number);
    return json_object_update_new(grade,
                                  json_pack("{ss sI sI ss}", "student", attempt->student, "version",
                                            (json_int_t)attempt->version, "attempt",
                                            (json_int_t)attempt->number, "time", text)) == 0 ||
           error_no_memory(error);
}

bool gradebook_record(Store *store, const char *assignment, size_t version, const char *student,
                      const Receipt *receipt, json_t *grade, Error *error)
{
    Buffer text = {0};
    bool ok = report_write(REPORT_JSON, grade, &text, error);
    Attempt attempt = {.version = version, .student = student, .result = buffer_bytes(&text)};
    ok = ok && store_attempt_add(store, assignment, &attempt, receipt, error) &&
         (attempt.number == 0 || stamp(grade, &attempt, error));
    buffer_free(&text);
    return ok;
}

static json_t *load(Bytes text)
{
    return json_loadb((const char *)text.data, text.size, 0, NULL);
}

/* `at` is a string's opening quote, in text that ends with a NUL. Gives the closing one, or NULL.
 */
static const char *skip_string(const char *at)
{
    while ((at = strpbrk(at + 1, "\"\\")) && *at == '\\')
        if (!*++at)
            return NULL;
    return at;
}

/* Finds the brackets of the outermost object's "tests". */
static bool find_tests(const char *text, const char **open, const char **close)
{
    const char *key = text;
    int depth = 0;
    *open = NULL;
    for (const char *at = text; (at = strpbrk(at, "\"[]{}")); at++) {
        if (*at == '"') {
            key = at;
            if (!(at = skip_string(at)))
                return false;
        } else if (*at == '[' || *at == '{') {
            if (++depth == 2 && strncmp(key, "\"tests\"", strlen("\"tests\"")) == 0)
                *open = at;
        } else if (--depth == 1 && *open) {
            *close = at;
            return true;
        }
    }
    return false;
}

/* The tests are nearly all of a grade, and skipping their text is far quicker than parsing it. */
static json_t *load_without_tests(Bytes result)
{
    const char *text = (const char *)result.data, *open, *close;
    Buffer rest = {0};
    if (find_tests(text, &open, &close)) {
        buffer_append(&rest, text, (size_t)(open + 1 - text));
        buffer_append(&rest, close, result.size - (size_t)(close - text));
    }
    json_t *grade = load(rest.size && !rest.failed ? buffer_bytes(&rest) : result);
    json_object_del(grade, "tests");
    buffer_free(&rest);
    return grade;
}

typedef struct {
    const char *student;
    bool is_brief;
    json_t *grades;
} Listing;

static bool list_attempt(void *context, const Attempt *attempt, Error *error)
{
    const Listing *listing = context;
    if (listing->student && strcmp(listing->student, attempt->student) != 0)
        return true;
    json_t *grade = listing->is_brief ? load_without_tests(attempt->result) : load(attempt->result);
    if (!grade)
        return error_set(error, ERROR_SYSTEM, "attempt %zu cannot be read", attempt->number);
    return (json_array_append_new(listing->grades, grade) == 0 || error_no_memory(error)) &&
           stamp(grade, attempt, error);
}

json_t *gradebook_list(Store *store, const char *assignment, const char *student, Error *error)
{
    Listing listing = {student, !student, json_array()};
    if (listing.grades ? store_attempt_each(store, assignment, list_attempt, &listing, error)
                       : error_no_memory(error))
        return listing.grades;
    json_decref(listing.grades);
    return NULL;
}

bool gradebook_recall(Store *store, const char *assignment, const Receipt *receipt, json_t **grade,
                      Error *error)
{
    Listing listing = {.grades = json_array()};
    bool ok = listing.grades
                  ? store_attempt_find(store, assignment, receipt, list_attempt, &listing, error)
                  : error_no_memory(error);
    *grade = ok ? json_incref(json_array_get(listing.grades, 0)) : NULL;
    json_decref(listing.grades);
    return ok;
}

static void append_attempt(Buffer *file, const json_t *grade)
{
    buffer_printf(file, ",%.12g,%.12g,%.0f,%s", member_number(grade, "score"),
                  member_number(grade, "max_score"), member_number(grade, "version"),
                  member_text(grade, "time"));
}

/* Versions may be out of different totals, so the best attempt has the largest share. */
static double share_of(const json_t *grade)
{
    double most = member_number(grade, "max_score");
    return most > 0 ? member_number(grade, "score") / most : 0;
}

static int by_student_then_attempt(const void *first, const void *second)
{
    const json_t *a = *(json_t *const *)first, *b = *(json_t *const *)second;
    int order = strcmp(member_text(a, "student"), member_text(b, "student"));
    return order ? order : member_number(a, "attempt") < member_number(b, "attempt") ? -1 : 1;
}

static void append_rows(Buffer *file, json_t *const *grades, size_t count)
{
    for (size_t first = 0, end = 0; first < count; first = end) {
        const char *student = member_text(grades[first], "student");
        const json_t *best = grades[first];
        for (; end < count && strcmp(member_text(grades[end], "student"), student) == 0; end++)
            best = share_of(grades[end]) > share_of(best) ? grades[end] : best;
        csv_append_text(file, student);
        buffer_printf(file, ",%zu", end - first);
        append_attempt(file, best);
        append_attempt(file, grades[end - 1]);
        buffer_printf(file, "\r\n");
    }
}

bool gradebook_write_csv(Store *store, const char *assignment, Buffer *file, Error *error)
{
    json_t *list = gradebook_list(store, assignment, NULL, error);
    if (!list)
        return false;
    size_t count = json_array_size(list);
    json_t **grades = calloc(count + 1, sizeof(json_t *));
    buffer_printf(file, CSV_BYTE_ORDER_MARK
                  "student,attempts,best_score,best_max_score,best_version,"
                  "best_time,latest_score,latest_max_score,latest_version,latest_time\r\n");
    if (grades) {
        for (size_t i = 0; i < count; i++)
            grades[i] = json_array_get(list, i);
        qsort(grades, count, sizeof(json_t *), by_student_then_attempt);
        append_rows(file, grades, count);
    }
    bool ok = grades && !file->failed;
    free(grades);
    json_decref(list);
    return ok || error_no_memory(error);
}
