#include "server/grading/credit.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "renderer/base/json.h"
#include "renderer/base/text.h"
#include "server/grading/keys.h"
#include "server/grading/members.h"

enum { MOST_RULES = 100 };

/* Without a band of its own, a test flags a failure with up to this many times its `max_bad`. */
static const double NEAR_MISS = 3;

typedef struct {
    const char *code;
    double max_bad, credit;
} Rule;

/* The codes of findings that are not in the table of mistakes. */
static const char *const other_codes[] = {
    "unexplained",    "wrong_size",  "wrong_alpha",      "blank",
    "damaged_image",  "other_scene", "course_settings",  "missing_image",
    "program_failed", "timed_out",   "unreadable_image", "build_failed",
};

/* A rule with a misspelt code would never apply, and nobody would notice. */
static bool check_code(const char *code, Error *error)
{
    const char *codes[MOST_HYPOTHESES + COUNT_OF(other_codes)];
    size_t count = hypothesis_count + COUNT_OF(other_codes);
    for (size_t i = 0; i < count; i++) {
        codes[i] = i < hypothesis_count ? hypotheses[i].code : other_codes[i - hypothesis_count];
        if (strcmp(codes[i], code) == 0)
            return true;
    }
    const char *nearest = text_nearest(code, codes, count);
    return error_at_pointer(
        error, ERROR_INVALID, "/code", "no diagnosis has the code \"%.80s\"%s%s%s", code,
        nearest ? "; did you mean \"" : "", nearest ? nearest : "", nearest ? "\"?" : "");
}

static bool check_rule(json_t *json, Error *error)
{
    static const Key keys[] = {
        {"code", KEY_TEXT, .offset = offsetof(Rule, code)},
        {"max_bad", KEY_NUMBER, .offset = offsetof(Rule, max_bad), .most = 1},
        {"credit", KEY_NUMBER, .offset = offsetof(Rule, credit), .most = 1, .required = true},
        {0},
    };
    Rule rule = {.max_bad = -1};
    if (!keys_read(json, keys, &rule, error))
        return false;
    if ((rule.code != NULL) == (rule.max_bad >= 0))
        return error_set(error, ERROR_INVALID, "a rule has either \"code\" or \"max_bad\"");
    return !rule.code || check_code(rule.code, error);
}

bool credit_read_partial(json_t *rules, Credit *credit, Error *error)
{
    if (!json_is_array(rules) || json_array_size(rules) > MOST_RULES)
        return error_set(error, ERROR_INVALID,
                         "expected a list of up to %d rules, such as {\"max_bad\": 0.02, "
                         "\"credit\": 0.5}",
                         MOST_RULES);
    for (size_t i = 0; i < json_array_size(rules); i++) {
        if (!check_rule(json_array_get(rules, i), error)) {
            char pointer[32];
            snprintf(pointer, sizeof pointer, "/%zu", i);
            error_nest(error, pointer);
            return false;
        }
    }
    credit->partial = rules;
    return true;
}

bool credit_read_review(json_t *band, Credit *credit, Error *error)
{
    static const Key keys[] = {
        {"from", KEY_NUMBER, .offset = offsetof(Credit, from), .most = 1, .required = true},
        {"to", KEY_NUMBER, .offset = offsetof(Credit, to), .most = 1, .required = true},
        {0},
    };
    credit->has_band = true;
    return keys_read(band, keys, credit, error) &&
           (credit->from <= credit->to ||
            error_set(error, ERROR_INVALID, "\"from\" must not be more than \"to\""));
}

/* Not for a blank image: on a dark scene, it would have few bad pixels with no work done. */
static bool was_measured(const json_t *verdict)
{
    const json_t *first = json_array_get(json_object_get(verdict, "diagnosis"), 0);
    return json_is_number(json_object_get(verdict, "rmse")) &&
           strcmp(member_text(first, "code"), "blank") != 0;
}

static double share_by_pixels(const Credit *credit, const json_t *verdict)
{
    double share = 0;
    size_t i;
    json_t *rule;
    json_array_foreach(credit->partial, i, rule)
        if (json_object_get(rule, "max_bad") && was_measured(verdict) &&
            member_number(verdict, "bad_share") <= member_number(rule, "max_bad"))
            share = fmax(share, member_number(rule, "credit"));
    return share;
}

static double share_of_code(const Credit *credit, const char *code)
{
    double share = 0;
    size_t i;
    json_t *rule;
    json_array_foreach(credit->partial, i, rule)
        if (strcmp(member_text(rule, "code"), code) == 0)
            share = fmax(share, member_number(rule, "credit"));
    return share;
}

/* Several mistakes multiply. An alternative gives the same image as the finding before it, so the
 * student has the benefit of the doubt. */
static double share_by_codes(const Credit *credit, const json_t *diagnosis)
{
    double before = 1, last = json_array_size(diagnosis) > 0;
    size_t i;
    json_t *finding;
    json_array_foreach(diagnosis, i, finding) {
        double share = share_of_code(credit, member_text(finding, "code"));
        bool is_alternative = member_flag(finding, "alternative");
        before *= is_alternative ? 1 : last;
        last = is_alternative ? fmax(last, share) : share;
    }
    return before * last;
}

double credit_share(const Credit *credit, const json_t *verdict)
{
    if (member_flag(verdict, "pass"))
        return 1;
    return fmax(share_by_pixels(credit, verdict),
                share_by_codes(credit, json_object_get(verdict, "diagnosis")));
}

bool credit_goes_by_code(const Credit *credit)
{
    for (size_t i = 0; i < json_array_size(credit->partial); i++)
        if (json_object_get(json_array_get(credit->partial, i), "code"))
            return true;
    return false;
}

bool credit_needs_review(const Credit *credit, const CompareOptions *options, const json_t *verdict)
{
    double bad = member_number(verdict, "bad_share");
    if (!was_measured(verdict))
        return false;
    return credit->has_band ? bad > credit->from && bad <= credit->to
                            : !member_flag(verdict, "pass") && bad <= NEAR_MISS * options->max_bad;
}
