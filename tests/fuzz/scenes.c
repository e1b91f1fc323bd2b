/* Scenes in every format, and assignments. */
#include "renderer/formats/document.h"
#include "tests/fuzz/targets.h"

static void convert(Bytes input, DocumentFormat format)
{
    Error error = {0};
    json_t *scene = document_read(input, format, NULL, &fuzz_limits, &error);
    if (!scene)
        fuzz_check_error(&error);
    json_decref(scene);
}

void fuzz_cse167(Bytes input)
{
    convert(input, DOCUMENT_CSE167);
}

void fuzz_cs1230(Bytes input)
{
    convert(input, DOCUMENT_CS1230);
}
