#include "tests/support/samples.h"

#include <check.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/base/file.h"

Buffer sample_read(const char *name)
{
    char path[256];
    snprintf(path, sizeof path, "tests/samples/%s", name);
    Buffer file = {0};
    Error error;
    ck_assert_msg(file_read(path, SIZE_MAX / 4, &file, &error), "%s: %s", path, error.detail);
    return file;
}

Bytes sample_cut(Bytes whole, size_t size)
{
    uint8_t *copy = malloc(size ? size : 1);
    if (!copy)
        abort();
    memcpy(copy, whole.data, size);
    return (Bytes){copy, size};
}

double sample_random(uint64_t *state)
{
    *state = *state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (double)(*state >> 11) * 0x1p-53;
}
