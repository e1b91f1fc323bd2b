#include "tests/support/scenes.h"

#include <check.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/base/json.h"

static void expect(bool ok, const Error *error)
{
    ck_assert_msg(ok, "%d:%d: %s: %s", error->line, error->column, error->pointer, error->detail);
}

__attribute__((format(printf, 1, 0))) static json_t *parse(const char *format, va_list arguments)
{
    char *text;
    if (vasprintf(&text, format, arguments) < 0)
        abort();
    for (char *quote = text; (quote = strchr(quote, '\''));)
        *quote = '"';
    Error error = {0};
    json_t *value = json_read(bytes_of_string(text), &default_limits, &error);
    expect(value, &error);
    free(text);
    return value;
}

Scene *scenes_read(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    json_t *value = parse(format, arguments);
    va_end(arguments);
    Error error = {0};
    Scene *scene = scene_from_json(value, &(SceneOptions){.limits = &default_limits}, &error);
    expect(scene, &error);
    json_decref(value);
    return scene;
}

static Render *compile(const Scene *scene, RenderOptions options)
{
    Error error = {0};
    Render *render = render_create(scene, options, NULL, NULL, &error);
    expect(render, &error);
    return render;
}

Buffer scenes_file(const Scene *scene, RenderOptions options)
{
    Error error = {0};
    Buffer file = {0};
    Render *render = compile(scene, options);
    expect(render_whole(render, NULL, &file, &error), &error);
    render_destroy(render);
    return file;
}

Image scenes_bytes(const Scene *scene)
{
    Error error = {0};
    Image image = {0};
    Buffer file = scenes_file(scene, (RenderOptions){.format = OUTPUT_PNG});
    expect(image_read(buffer_bytes(&file), &default_limits, &image, &error), &error);
    buffer_free(&file);
    return image;
}

const uint8_t *scenes_pixel(const Image *image, int x, int y)
{
    return image->pixels + 4 * ((size_t)y * (size_t)image->width + (size_t)x);
}

/* A PFM file ends with its rows, the bottom one first. */
float *scenes_floats(const Scene *scene)
{
    size_t row = 3 * (size_t)scene_width(scene), height = (size_t)scene_height(scene);
    Buffer file = scenes_file(scene, (RenderOptions){.format = OUTPUT_PFM});
    float *floats = calloc(row * height, sizeof(float));
    if (!floats)
        abort();
    for (size_t y = 0; y < height; y++)
        memcpy(floats + y * row, file.data + file.size - (y + 1) * row * sizeof(float),
               row * sizeof(float));
    buffer_free(&file);
    return floats;
}

json_t *scenes_explain(const Scene *scene, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    json_t *question = parse(format, arguments);
    va_end(arguments);
    Error error = {0};
    Render *render = compile(scene, (RenderOptions){0});
    json_t *reply = render_explain(render, question, NULL, &error);
    expect(reply, &error);
    render_destroy(render);
    json_decref(question);
    return reply;
}
