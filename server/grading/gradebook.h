/* Recorded attempts at an assignment. Any thread may call these; they block on the store. */
#pragma once

#include <jansson.h>

#include "server/store/store.h"

enum { STUDENT_SIZE = 256 };

/* Trims a student's name or id, and refuses one that is empty, too long or not printable UTF-8. */
bool gradebook_read_student(Bytes given, char student[STUDENT_SIZE], Error *error);

/* Records the grade for good, and then adds "student", "version", "attempt" and "time" to it. If
 * the receipt has been used meanwhile, it records nothing and adds nothing. */
bool gradebook_record(Store *store, const char *assignment, size_t version, const char *student,
                      const Receipt *receipt, json_t *grade, Error *error);
/* Sets `*grade` to a new copy of what was recorded with this receipt, or to NULL. */
bool gradebook_recall(Store *store, const char *assignment, const Receipt *receipt, json_t **grade,
                      Error *error);

/* A new list of the recorded grades, oldest first, or NULL. With a student, these are that
 * student's in full; without, everyone's without their "tests". */
json_t *gradebook_list(Store *store, const char *assignment, const char *student, Error *error);

/* Appends one row for each student, with the best attempt and the latest. */
bool gradebook_write_csv(Store *store, const char *assignment, Buffer *file, Error *error);
