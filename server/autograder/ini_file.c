#include "server/autograder/ini_file.h"

#include <string.h>

#include "renderer/base/file.h"
#include "renderer/base/scan.h"
#include "renderer/base/text.h"
#include "renderer/importers/importer.h"
#include "renderer/scene/types.h"

static const char *flag(bool value)
{
    return value ? "true" : "false";
}

/* Without quotes, Qt would read a comma as the end of one value in a list. */
static void append_path(Buffer *text, const char *key, const char *path)
{
    const char *quote = strpbrk(path, ",;= ") ? "\"" : "";
    buffer_printf(text, "    %s = %s%s%s\n", key, quote, path, quote);
}

static void append_features(const Scene *scene, Buffer *text)
{
    const RenderSettings *render = &scene->render;
    bool has_lens = scene->camera.aperture > 0;
    buffer_printf(text,
                  "\n[Feature]\n    shadows = %s\n    reflect = %s\n    refract = %s\n"
                  "    texture = %s\n    parallel = false\n    super-sample = %s\n"
                  "    post-process = false\n    acceleration = false\n    depthoffield = %s\n"
                  "    mipmapping = false\n    texture-filter = \"nearest\"\n"
                  "\n[Settings]\n    maximum-recursive-depth = %ld\n"
                  "    super-sampler-pattern = \"grid\"\n    samples-per-pixel = %ld\n",
                  flag(render->shadows), flag(render->reflections), flag(render->refractions),
                  flag(render->textures), flag(scene->image.samples > 1 && !has_lens),
                  flag(has_lens), render->max_depth - 1, scene->image.samples);
}

/* All but the sections that are written anew. */
static void append_other_sections(Bytes ini, Buffer *text)
{
    bool is_wanted = false;
    for (Scanner s = scan_start(ini); s.at < s.end; scan_next_line(&s)) {
        Scanner rest = s;
        Bytes line = scan_rest(&rest);
        bool is_heading = bytes_start_with(line, "[");
        if (is_heading)
            is_wanted = !word_is_any_case(line, "[IO]") && !word_is_any_case(line, "[Canvas]");
        if (is_wanted && line.size > 0)
            buffer_printf(text, "%s%.*s\n", is_heading ? "\n" : "    ", (int)line.size, line.data);
    }
}

bool ini_file_write(const TestData *data, const StringList *copies, const char *output,
                    Buffer *text, Error *error)
{
    Buffer file = {0}, storage = {0};
    Bytes original = {0};
    bool ok = copies->count < 2 || (file_read(data->scene_files.items[0],
                                              data->scene->limits.scene_bytes, &file, error) &&
                                    text_decode(buffer_bytes(&file), &storage, &original, error));
    bool is_ini =
        ok && original.size > 0 && cs1230_ini_importer.detect(&(Import){.bytes = original});
    buffer_printf(text, "[IO]\n");
    append_path(text, "scene", copies->items[is_ini]);
    append_path(text, "output", output);
    buffer_printf(text, "\n[Canvas]\n    width = %d\n    height = %d\n", data->width, data->height);
    if (is_ini)
        append_other_sections(original, text);
    else
        append_features(data->scene, text);
    buffer_free(&file);
    buffer_free(&storage);
    return ok && (!text->failed || error_no_memory(error));
}
