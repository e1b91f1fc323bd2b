/* Renders and explains scenes on the calling thread. Every text is JSON, given as a printf format,
 * in which ' stands for ". A failure here fails the test. */
#pragma once

#include "renderer/image/image.h"
#include "renderer/render.h"

/* For scene_destroy. */
Scene *scenes_read(const char *format, ...) PRINTF_LIKE(1);

/* The whole file, for buffer_free. */
Buffer scenes_file(const Scene *scene, RenderOptions options);

/* For image_free: the PNG, read back. */
Image scenes_bytes(const Scene *scene);
const uint8_t *scenes_pixel(const Image *image, int x, int y);

/* For free: linear R, G and B, top row first. */
float *scenes_floats(const Scene *scene);

/* For json_decref: the reply to a question such as "{'pixel': [3, 4]}". */
json_t *scenes_explain(const Scene *scene, const char *format, ...) PRINTF_LIKE(2);
