/* The fuzz targets. Each takes one input and aborts if a reader breaks its header's promises. */
#pragma once

#include <stdio.h>
#include <stdlib.h>

#include "renderer/base/bytes.h"
#include "renderer/base/limits.h"

#define REQUIRE(condition)                                                            \
    do {                                                                              \
        if (!(condition)) {                                                           \
            fprintf(stderr, "%s:%d: not true: %s\n", __FILE__, __LINE__, #condition); \
            abort();                                                                  \
        }                                                                             \
    } while (0)

/* Small, so that every input is quick and the limits themselves are reached. */
extern const Limits fuzz_limits;

/* A failure must say what went wrong, and never blame the machine for its input. */
void fuzz_check_error(const Error *error);

void fuzz_mesh(Bytes input);
void fuzz_obj(Bytes input);
void fuzz_mtl(Bytes input);
void fuzz_json(Bytes input);
void fuzz_image(Bytes input);
void fuzz_cse167(Bytes input);
void fuzz_cs1230(Bytes input);
void fuzz_scene(Bytes input);
void fuzz_question(Bytes input);
void fuzz_assignment(Bytes input);
void fuzz_form(Bytes input);
