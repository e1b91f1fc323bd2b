/* The names that learning platforms give to students' files in an export. */
#pragma once

#include <jansson.h>
#include <limits.h>

#include "renderer/base/error.h"

typedef enum { PLATFORM_NONE, PLATFORM_MOODLE, PLATFORM_BLACKBOARD, PLATFORM_CANVAS } Platform;

/* Each part is "" where the platform has none. */
typedef struct {
    Platform platform;
    char student[NAME_MAX + 1]; /* Blackboard puts the assignment's name before it */
    char id[NAME_MAX + 1];
    char serial[NAME_MAX + 1]; /* Blackboard's time of the attempt, or Canvas's file number */
    char file[NAME_MAX + 1];   /* as the student named it */
    bool is_late;
} ExportName;

/* Any thread may call these. */
ExportName export_name_read(const char *name);
bool export_name_is_known(const char *name);

/* Gradescope's folders have only numbers, and this file beside them has the names. */
#define GRADESCOPE_METADATA "submission_metadata.yml"

/* A new {folder: "Name (id)"}, with " + " between the members of a group; or NULL. */
json_t *export_read_gradescope_names(const char *path, Error *error);
