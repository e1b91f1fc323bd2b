/* The files in tests/samples, and chance for property tests. A failure here fails the test. */
#pragma once

#include "renderer/base/bytes.h"

/* `name` is such as "obj/plain.obj". The caller frees the buffer. */
Buffer sample_read(const char *name);

/* A copy to free, in a block of exactly its size, so that ASan sees any read past its end. */
Bytes sample_cut(Bytes whole, size_t size);

/* From 0 up to 1; the same for the same state on every machine. */
double sample_random(uint64_t *state);
