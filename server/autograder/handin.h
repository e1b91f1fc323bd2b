/* What a student gave for one test: an image, or the reason why there is none. */
#pragma once

#include <stdio.h>

#include "renderer/base/bytes.h"

/* Starts as {0}. Its texts may quote a student's names, and are not yet printable. */
typedef struct {
    Buffer image;
    const char *code;                /* of the diagnosis; NULL if there is an image */
    char message[ERROR_DETAIL_SIZE]; /* goes with the code; without one, it is a note or "" */
    char doubt[ERROR_DETAIL_SIZE];   /* why a person should look, or "" */
    Buffer log;                      /* what the program printed, as printable lines */
} Handin;

#define handin_give_up(handin, why, ...) \
    ((handin)->code = (why), snprintf((handin)->message, ERROR_DETAIL_SIZE, __VA_ARGS__))

/* Takes the plain file at `relative` below `folder` as the image, or gives up. `name` is what the
 * student calls it. Fails only if memory runs out. */
bool handin_take_file(Handin *handin, const char *folder, const char *relative, const char *name,
                      size_t most, Error *error);
void handin_free(Handin *handin);
