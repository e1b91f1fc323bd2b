#include "server/grading/evidence.h"

#include <string.h>

#include "server/grading/findings.h"
#include "server/grading/grade.h"
#include "server/grading/test_trial.h"
#include "server/work/clock.h"

enum { MOST_COPIED = 64 << 20, MOST_RETRIALS = 3 };

typedef struct {
    const Test *test;
    Bytes image;
    Mistakes named;
} Exhibit;

#define FOR_EACH_EXHIBIT(x, evidence)                                                         \
    for (const Exhibit *(x) = (const Exhibit *)(evidence)->exhibits.data;                     \
         (x) && (const uint8_t *)(x) < (evidence)->exhibits.data + (evidence)->exhibits.size; \
         (x)++)

bool evidence_keep(Evidence *evidence, const Test *test, Bytes image, const Mistakes *named,
                   Error *error)
{
    Buffer copy = {0};
    if (!evidence->borrows) {
        if (image.size > MOST_COPIED - evidence->copied)
            return true;
        if (!buffer_append(&copy, image.data, image.size))
            return error_no_memory(error);
        evidence->copied += image.size;
        image = buffer_bytes(&copy);
    }
    if (buffer_append(&evidence->exhibits, &(Exhibit){test, image, *named}, sizeof(Exhibit)))
        return true;
    buffer_free(&copy);
    return error_no_memory(error);
}

void evidence_free(Evidence *evidence)
{
    if (!evidence->borrows)
        FOR_EACH_EXHIBIT(x, evidence)
            free((void *)x->image.data);
    buffer_free(&evidence->exhibits);
}

/* One failed test, under review. */
typedef struct {
    const Assignment *assignment;
    Grader *grader;
    json_t *grade, *entry;
    const Exhibit *exhibit;
    Error *error;
} Review;

static bool has_time(const Grader *grader)
{
    return grader->spare_seconds > 0 && clock_now() < grader->cutoff;
}

static bool may_speak_of(const Test *test, const Test *other)
{
    return other != test && (test->hidden || !other->hidden);
}

/* A trial that costs spare time, though it makes no diagnosis. */
static json_t *try_in_spare_time(const Review *r, const Test *test, Trial *trial)
{
    double start = clock_now();
    json_t *verdict = test_try(r->grader, test, trial, r->error);
    r->grader->spare_seconds -= clock_now() - start;
    return verdict;
}

static bool has_code(const json_t *entry, const char *code)
{
    size_t i;
    json_t *finding;
    json_array_foreach(json_object_get(entry, "diagnosis"), i, finding)
        if (strcmp(member_text(finding, "code"), code) == 0)
            return true;
    return false;
}

/* Scenes often differ in one term, so a mistake that reproduces the whole image is the likelier
 * cause; this is asked only where there is none. */
static bool look_for_other_scene(const Review *r, bool *is_found)
{
    const Assignment *a = r->assignment;
    if (!has_code(r->entry, "unexplained") && !has_code(r->entry, "wrong_size"))
        return true;
    for (const Test *other = a->tests; other < a->tests + a->count && has_time(r->grader);
         other++) {
        Trial trial = {r->exhibit->image, .skip_diagnosis = true};
        if (!may_speak_of(r->exhibit->test, other) || !grade_find_test(r->grade, other->name))
            continue;
        json_t *verdict = try_in_spare_time(r, other, &trial);
        *is_found = member_flag(verdict, "pass");
        json_decref(verdict);
        if (!verdict && !trial.unreadable)
            return false;
        if (*is_found) {
            json_t *finding = finding_create("other_scene", 1,
                                             "This is the image of the test \"%s\"; check the "
                                             "file's name, and that your program "
                                             "reads the scene that it is given.",
                                             other->name);
            return json_object_set_new(r->entry, "diagnosis", json_pack("[o]", finding)) == 0 ||
                   error_no_memory(r->error);
        }
    }
    return true;
}

/* A light's or an object's number means nothing in another scene. And one file may have been
 * flipped or converted by hand, after the program wrote it. */
static bool holds_in_any_scene(Mistake mistake)
{
    Unknown unknown = mistake.hypothesis->unknown;
    return mistake.hypothesis->stage != STAGE_FILE && unknown != UNKNOWN_LIGHT &&
           unknown != UNKNOWN_OBJECT && unknown != UNKNOWN_DEPTH;
}

/* Sets `*witness` to a test that passed, though this mistake would clearly have failed it. */
static bool find_witness(const Review *r, Mistake mistake, const Test **witness)
{
    const Assignment *a = r->assignment;
    *witness = NULL;
    for (const Test *other = a->tests;
         other < a->tests + a->count && !*witness && has_time(r->grader); other++) {
        const json_t *entry = grade_find_test(r->grade, other->name);
        bool shows;
        if (!may_speak_of(r->exhibit->test, other) || !member_flag(entry, "pass"))
            continue;
        double start = clock_now();
        if (!test_would_show(r->grader, other, mistake, &shows, r->error))
            return false;
        r->grader->spare_seconds -= clock_now() - start;
        *witness = shows ? other : NULL;
    }
    return true;
}

/* Adds to `ruled_out`, with a note for each code. */
static bool rule_out(const Review *r, const Mistakes *named, bool *ruled_out, json_t *notes,
                     bool *is_any)
{
    *is_any = false;
    for (const Mistake *m = named->items; m < named->items + named->count; m++) {
        const Test *witness = NULL;
        if (holds_in_any_scene(*m) && !find_witness(r, *m, &witness))
            return false;
        if (!witness)
            continue;
        *is_any = ruled_out[m->hypothesis - hypotheses] = true;
        if (!json_object_get(notes, m->hypothesis->code) &&
            json_object_set_new(notes, m->hypothesis->code, json_string(witness->name)) != 0)
            return error_no_memory(r->error);
    }
    return true;
}

static bool diagnose_again(const Review *r, const bool *ruled_out, Mistakes *named)
{
    Test test = *r->exhibit->test;
    Trial trial = {.file = r->exhibit->image};
    test.options.ruled_out = ruled_out;
    json_t *verdict = test_try(r->grader, &test, &trial, r->error);
    bool ok = verdict &&
              (json_object_set(r->entry, "diagnosis", json_object_get(verdict, "diagnosis")) == 0 ||
               error_no_memory(r->error));
    json_decref(verdict);
    *named = trial.named;
    return ok;
}

/* Goes on until no mistake that is named is ruled out. `notes` maps the codes of those that were to
 * their witnesses. One that gave the whole image is never replaced by one that gives only a part.
 */
static bool retry(const Review *r, json_t *notes)
{
    bool ruled_out[MOST_HYPOTHESES] = {0}, was_whole = !has_code(r->entry, "unexplained"), is_any;
    Mistakes named = r->exhibit->named;
    for (int round = 0; named.count > 0 && has_time(r->grader); round++) {
        if (!rule_out(r, &named, ruled_out, notes, &is_any))
            return false;
        if ((is_any && round == MOST_RETRIALS) || (was_whole && has_code(r->entry, "unexplained")))
            memset(ruled_out, true, sizeof ruled_out);
        else if (!is_any)
            break;
        if (!diagnose_again(r, ruled_out, &named))
            return false;
    }
    return true;
}

static bool review(const Review *r)
{
    bool is_other_scene = false;
    if (!look_for_other_scene(r, &is_other_scene))
        return false;
    if (is_other_scene)
        return true;
    const char *code;
    json_t *notes = json_object(), *witness;
    bool ok = (notes || error_no_memory(r->error)) && retry(r, notes);
    json_object_foreach(notes, code, witness)
        ok = ok &&
             (has_code(r->entry, code) ||
              grade_remark(r->entry, "notes", r->error,
                           "The image also fits %s, but that mistake would have failed the test "
                           "\"%s\", which passed. Look at what differs between the two scenes.",
                           code, json_string_value(witness)));
    json_decref(notes);
    return ok;
}

/* Messages end with the pixel to look at, which differs from test to test. */
static bool tell_the_same(const json_t *a, const json_t *b)
{
    const char *first = member_text(a, "message"), *second = member_text(b, "message");
    const char *end = finding_pixel_sentence(a);
    return *end && strcmp(member_text(a, "code"), "unexplained") != 0 &&
           strncmp(first, second, (size_t)(end - first)) == 0;
}

/* The name of an earlier test whose diagnosis says the same, or NULL. */
static json_t *find_first_to_tell(const json_t *grade, const json_t *entry, const json_t *finding)
{
    size_t i, j;
    json_t *earlier, *other;
    json_array_foreach(json_object_get(grade, "tests"), i, earlier) {
        if (earlier == entry)
            break;
        if (member_flag(earlier, "hidden") && !member_flag(entry, "hidden"))
            continue;
        json_array_foreach(json_object_get(earlier, "diagnosis"), j, other)
            if (tell_the_same(finding, other))
                return json_object_get(earlier, "name");
    }
    return NULL;
}

static bool mark_repeats(json_t *grade, Error *error)
{
    size_t i, j;
    json_t *entry, *finding;
    json_array_foreach(json_object_get(grade, "tests"), i, entry) {
        json_array_foreach(json_object_get(entry, "diagnosis"), j, finding) {
            json_t *first = find_first_to_tell(grade, entry, finding);
            if (first && json_object_set(finding, "same_as", first) != 0)
                return error_no_memory(error);
        }
    }
    return true;
}

bool evidence_weigh(const Evidence *evidence, Grader *grader, json_t *grade, Error *error)
{
    FOR_EACH_EXHIBIT(x, evidence) {
        Review r = {
            evidence->assignment, grader, grade, grade_find_test(grade, x->test->name), x, error};
        if (!review(&r))
            return false;
    }
    return mark_repeats(grade, error) && grade_flag_revised(grade, evidence->assignment, error);
}
