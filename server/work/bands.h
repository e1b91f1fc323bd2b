/* Some or all of an image's bands, and carrying them as bytes. */
#pragma once

#include "renderer/base/bytes.h"

/* Starts as {0}. */
typedef struct {
    Buffer *items;
    size_t count;
} Bands;

bool bands_create(Bands *bands, size_t count, Error *error);
/* Leaves them as {0}. */
void bands_free(Bands *bands);

bool bands_pack(const Bands *bands, Buffer *packed, Error *error);
/* Fills `count` items from `first` on with what bands_pack wrote. */
bool bands_unpack(Bands *bands, size_t first, size_t count, Bytes packed, Error *error);
