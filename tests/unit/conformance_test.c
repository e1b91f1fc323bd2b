/* The scenes of tests/conformance, whose images come from an independent reading of the equations
 * in double precision. */
#include <stdio.h>
#include <stdlib.h>

#include "renderer/base/file.h"
#include "tests/support/scenes.h"
#include "tests/support/suite.h"

enum { SCENE_COUNT = 12, TOLERANCE = 2 };

static Buffer read_part(int number, const char *extension)
{
    char path[64];
    snprintf(path, sizeof path, "tests/conformance/mixed-%02d.%s", number, extension);
    Buffer file = {0};
    Error error;
    ck_assert_msg(file_read(path, SIZE_MAX / 4, &file, &error), "%s: %s", path, error.detail);
    return file;
}

static double share_off(const Image *ours, const Image *theirs)
{
    int off = 0, pixels = ours->width * ours->height;
    for (int i = 0; i < pixels; i++) {
        const uint8_t *a = ours->pixels + 4 * i, *b = theirs->pixels + 4 * i;
        off += abs(a[0] - b[0]) > TOLERANCE || abs(a[1] - b[1]) > TOLERANCE ||
               abs(a[2] - b[2]) > TOLERANCE;
    }
    return (double)off / pixels;
}

START_TEST(at_most_three_pixels_in_a_thousand_are_off)
{
    Buffer text = read_part(_i, "json"), png = read_part(_i, "png");
    Scene *scene = scenes_read("%s", (const char *)text.data);
    Image ours = scenes_bytes(scene), theirs;
    Error error;
    ck_assert(image_read(buffer_bytes(&png), &default_limits, &theirs, &error));
    ck_assert(ours.width == theirs.width && ours.height == theirs.height);
    ck_assert_double_le(share_off(&ours, &theirs), 0.003);
    image_free(&ours);
    image_free(&theirs);
    scene_destroy(scene);
    buffer_free(&text);
    buffer_free(&png);
}
END_TEST

void suite_add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, at_most_three_pixels_in_a_thousand_are_off, 0, SCENE_COUNT);
}
