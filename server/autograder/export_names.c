#include "server/autograder/export_names.h"

#include <errno.h>
#include <pthread.h>
#include <regex.h>
#include <stdio.h>
#include <string.h>
#include <yaml.h>

#include "renderer/base/bytes.h"
#include "renderer/base/library.h"

enum { MOST_GROUPS = 8 };

/* Each number is a group of the pattern, or 0 for none. */
static const struct {
    const char *pattern;
    Platform platform;
    int student, id, serial, file, late;
} forms[] = {
    /* Ada Lovelace_1234_assignsubmission_file_, a folder; or with a file's name after that. */
    {"^(.+)_([0-9]+)_assignsubmission_[a-z]+(_(.*))?$", PLATFORM_MOODLE, 1, 2, .file = 4},
    {"^(.+)_assignsubmission_[a-z]+(_(.*))?$", PLATFORM_MOODLE, 1, .file = 3},
    /* Homework 1_alovelace_attempt_2025-01-31-23-59-00_image.png; and a receipt, which is .txt. */
    {"^(.+)_attempt_([0-9]{4}(-[0-9]{2}){5})(_(.+)|\\.txt)$", PLATFORM_BLACKBOARD, 1, .serial = 2,
     .file = 5},
    /* LATE_anon_x7Kp2_56789_image.png, where the grading is anonymous. */
    {"^(LATE_)?(anon)_([A-Za-z0-9]+)_(([0-9]+)_(.+)|text\\.html|link\\.html)$", PLATFORM_CANVAS, 2,
     3, 5, 6, 1},
    /* lovelaceada_LATE_1234_56789_image.png. The name is in lower case. */
    {"^([^_]*(_[^_0-9L][^_]*)*)_(LATE_)?([0-9]+)_(([0-9]{3,})_(.+)|text\\.html|link\\.html)$",
     PLATFORM_CANVAS, 1, 4, 6, 7, 3},
};

static regex_t compiled[COUNT_OF(forms)];
static bool is_compiled[COUNT_OF(forms)];

static void compile(void)
{
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        is_compiled[i] = regcomp(&compiled[i], forms[i].pattern, REG_EXTENDED) == 0;
}

static bool copy_group(const char *name, const regmatch_t *groups, int group, char *part)
{
    bool is_there = group > 0 && groups[group].rm_so >= 0;
    if (is_there && part)
        snprintf(part, NAME_MAX + 1, "%.*s", (int)(groups[group].rm_eo - groups[group].rm_so),
                 name + groups[group].rm_so);
    return is_there;
}

ExportName export_name_read(const char *name)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, compile);
    ExportName parts = {0};
    regmatch_t groups[MOST_GROUPS];
    for (size_t i = 0; i < COUNT_OF(forms) && !parts.platform; i++) {
        if (!is_compiled[i] || regexec(&compiled[i], name, MOST_GROUPS, groups, 0) != 0)
            continue;
        parts.platform = forms[i].platform;
        copy_group(name, groups, forms[i].student, parts.student);
        copy_group(name, groups, forms[i].id, parts.id);
        copy_group(name, groups, forms[i].serial, parts.serial);
        copy_group(name, groups, forms[i].file, parts.file);
        parts.is_late = copy_group(name, groups, forms[i].late, NULL);
    }
    return parts;
}

bool export_name_is_known(const char *name)
{
    return export_name_read(name).platform != PLATFORM_NONE;
}

// clang-format off
#define YAML_FUNCTIONS(X) \
    X(yaml_event_delete) X(yaml_parser_delete) X(yaml_parser_initialize) X(yaml_parser_parse) \
    X(yaml_parser_set_input_file)
// clang-format on

typedef struct {
    YAML_FUNCTIONS(LIBRARY_MEMBER)
} Functions;

static Functions yaml;

/* The file also holds every result of every attempt, so it is read as a stream:
 *
 *     submission_123:             at depth 1
 *       :submitters:              at depth 2
 *       - :name: Ada Lovelace     at depth 4
 *         :sid: '1234'
 */
enum { FOLDER = 1, SECTION = 2, PERSON = 4 };

typedef struct {
    json_t *names;
    int depth;
    char keys[PERSON + 1][NAME_MAX + 1]; /* the last key at each depth */
    bool awaits_value[PERSON + 1];
    char name[NAME_MAX + 1], id[NAME_MAX + 1];
} Metadata;

static bool end_person(Metadata *m)
{
    const char *others = json_string_value(json_object_get(m->names, m->keys[FOLDER]));
    char text[4 * NAME_MAX];
    snprintf(text, sizeof text, "%.400s%s%s%s%s%s", others ? others : "", others ? " + " : "",
             m->name, m->id[0] ? " (" : "", m->id, m->id[0] ? ")" : "");
    bool is_wanted = m->name[0] != 0;
    m->name[0] = m->id[0] = 0;
    return !is_wanted ||
           json_object_set_new_nocheck(m->names, m->keys[FOLDER], json_string_nocheck(text)) == 0;
}

/* A scalar, an alias, or the start of a list or a map: keys and values take turns. */
static void take_node(Metadata *m, const char *text)
{
    if (m->depth > PERSON)
        return;
    const char *key = m->keys[m->depth];
    bool is_value = m->awaits_value[m->depth];
    m->awaits_value[m->depth] = !is_value;
    char *place = !is_value ? m->keys[m->depth]
                  : m->depth != PERSON || strcmp(m->keys[SECTION], ":submitters") != 0 ? NULL
                  : strcmp(key, ":name") == 0                                          ? m->name
                  : strcmp(key, ":sid") == 0                                           ? m->id
                                                                                       : NULL;
    if (place)
        snprintf(place, NAME_MAX + 1, "%s", text);
}

static bool take_event(Metadata *m, const yaml_event_t *event)
{
    switch (event->type) {
    case YAML_SCALAR_EVENT:
        take_node(m, (const char *)event->data.scalar.value);
        return true;
    case YAML_ALIAS_EVENT:
        take_node(m, "");
        return true;
    case YAML_SEQUENCE_START_EVENT:
    case YAML_MAPPING_START_EVENT:
        take_node(m, "");
        if (++m->depth <= PERSON)
            m->awaits_value[m->depth] = false;
        return true;
    case YAML_SEQUENCE_END_EVENT:
    case YAML_MAPPING_END_EVENT:
        return m->depth-- != PERSON || end_person(m);
    default:
        return true;
    }
}

static bool read_metadata(FILE *file, Metadata *metadata, Error *error)
{
    yaml_parser_t parser;
    if (!yaml.yaml_parser_initialize(&parser))
        return error_no_memory(error);
    yaml.yaml_parser_set_input_file(&parser, file);
    bool ok = true;
    for (bool more = true; ok && more;) {
        yaml_event_t event;
        ok = yaml.yaml_parser_parse(&parser, &event)
                 ? take_event(metadata, &event) || error_no_memory(error)
                 : error_set(error, ERROR_INVALID, "line %zu: %s", parser.problem_mark.line + 1,
                             parser.problem ? parser.problem : "it cannot be read");
        more = event.type != YAML_STREAM_END_EVENT;
        yaml.yaml_event_delete(&event);
    }
    yaml.yaml_parser_delete(&parser);
    return ok;
}

json_t *export_read_gradescope_names(const char *path, Error *error)
{
    static const LibrarySymbol symbols[] = {YAML_FUNCTIONS(LIBRARY_SYMBOL)};
    static Library library = {"libyaml-0.so.2", symbols, COUNT_OF(symbols), .functions = &yaml};
    if (!library_load(&library, error))
        return NULL;
    Metadata metadata = {.names = json_object()};
    FILE *file = fopen(path, "re");
    bool ok = !file             ? error_set(error, ERROR_INVALID, "%s", strerror(errno))
              : !metadata.names ? error_no_memory(error)
                                : read_metadata(file, &metadata, error);
    if (file)
        fclose(file);
    if (!ok)
        json_decref(metadata.names);
    return ok ? metadata.names : NULL;
}
