#include "server/grading/test_data.h"

#include <stdlib.h>
#include <string.h>

#include "renderer/base/data_uri.h"
#include "renderer/base/file.h"
#include "renderer/importers/document.h"
#include "renderer/scene/types.h"
#include "server/work/renders.h"

static bool read_asset(const Grader *grader, const char *hex, Buffer *file, Error *error)
{
    Store *store = renders_store(grader->renders);
    Digest digest;
    if (!store)
        return error_set(error, ERROR_INVALID,
                         "\"asset:…\" names an upload to a server; here, write the file's path");
    if (!digest_parse(hex, &digest))
        return error_set(error, ERROR_INVALID, "expected \"asset:\" and 64 hex digits");
    return store_file_get(store, SHELF_ASSETS, &digest, file, error) ||
           (error->kind == ERROR_NOT_FOUND &&
            error_set(error, ERROR_INVALID,
                      "there is no such asset; POST the file to /v1/assets first"));
}

static bool read_path(const Grader *grader, const char *folder, const char *name, Buffer *file,
                      Error *error)
{
    if (!folder)
        return error_set(error, ERROR_INVALID,
                         "the server opens no path; 'candela publish' sends an assignment with "
                         "its files");
    char *path = path_join(folder, name);
    bool ok = path ? file_read(path, grader->limits->asset_bytes, file, error) ||
                         error_set(error, ERROR_INVALID, "cannot read %s: %s", path, error->detail)
                   : error_no_memory(error);
    free(path);
    return ok;
}

static bool read_image(const Grader *grader, const Test *test, const char *source, const char *key,
                       Buffer *file, Error *error)
{
    static const char stored[] = "asset:";
    if (!source)
        return true;
    bool ok = bytes_start_with(bytes_of_string(source), stored)
                  ? read_asset(grader, source + strlen(stored), file, error)
              : strncasecmp(source, "data:", 5) == 0
                  ? data_uri_read(source, file, error)
                  : read_path(grader, test->home, source, file, error);
    return ok || assignment_fail_in_test(error, test, key);
}

/* Ends the recording, and empties `recorded`. */
static bool take_paths(Buffer *recorded, StringList *paths)
{
    file_record_paths(NULL);
    for (size_t at = 0; at < recorded->size; at += strlen((char *)recorded->data + at) + 1)
        if (!strings_have(paths, (char *)recorded->data + at))
            strings_add(paths, (char *)recorded->data + at);
    bool ok = !recorded->failed && !paths->failed;
    buffer_free(recorded);
    return ok;
}

static bool measure(const Test *test, TestData *data, Error *error)
{
    Image size = {0};
    if (data->scene)
        size = (Image){.width = scene_width(data->scene), .height = scene_height(data->scene)};
    else if (!image_measure(buffer_bytes(&data->reference), &size, error))
        return assignment_fail_in_test(error, test, "/reference");
    data->width = size.width;
    data->height = size.height;
    return true;
}

static bool read_files(Grader *grader, const Test *test, TestData *data, Error *error)
{
    Buffer recorded = {0};
    file_record_paths(&recorded);
    bool ok = !test->scene ||
              (data->scene = assignment_read_scene_on(grader->runner, test, grader->limits, error));
    ok = (take_paths(&recorded, &data->scene_files) || error_no_memory(error)) && ok;
    file_record_paths(&recorded);
    ok = ok && read_image(grader, test, test->reference, "/reference", &data->reference, error) &&
         read_image(grader, test, test->mask, "/mask", &data->mask, error);
    return (take_paths(&recorded, &data->image_files) || error_no_memory(error)) && ok;
}

static bool decode_mask(const Grader *grader, const Test *test, TestData *data, Error *error)
{
    return !test->mask ||
           image_read(buffer_bytes(&data->mask), grader->limits, &data->ignored, error) ||
           assignment_fail_in_test(error, test, "/mask");
}

TestData *test_data_read(Grader *grader, const Test *test, Error *error)
{
    TestData *data = calloc(1, sizeof *data);
    if (data ? read_files(grader, test, data, error) && measure(test, data, error) &&
                   decode_mask(grader, test, data, error)
             : error_no_memory(error))
        return data;
    test_data_destroy(data);
    return NULL;
}

static bool check_size(const TestData *data, const Image *image, Error *error)
{
    return (image->width == data->width && image->height == data->height) ||
           error_set(error, ERROR_INVALID, "this image is %dx%d, and the test is %dx%d%s",
                     image->width, image->height, data->width, data->height,
                     data->scene ? "; \"width\" and \"height\" change the test's size" : "");
}

static bool check_reference(const Grader *grader, const TestData *data, Error *error)
{
    Image image = {0};
    bool ok = image_read(buffer_bytes(&data->reference), grader->limits, &image, error) &&
              check_size(data, &image, error);
    image_free(&image);
    return ok;
}

static bool check_mask(const Grader *grader, const Test *test, const TestData *data, Error *error)
{
    const Image *mask = &data->ignored;
    CompareOptions options = test->options;
    options.max_bad_of = MAX_BAD_OF_IMAGE;
    Comparison c = {0};
    bool ok =
        check_size(data, mask, error) &&
        compare_images(mask, mask, &options, (Coverage){.mask = mask}, grader->runner, &c, error) &&
        (c.counted_pixels > 0 ||
         error_set(error, ERROR_INVALID,
                   "this mask ignores every pixel, so any image would pass; paint the "
                   "pixels that count black"));
    comparison_free(&c);
    return ok;
}

bool test_data_check(Grader *grader, const Test *test, const TestData *data, Error *error)
{
    if (!data->scene && (test->width || test->height)) {
        error_set(error, ERROR_INVALID, "without a scene, the size is the reference's");
        return assignment_fail_in_test(error, test, test->width ? "/width" : "/height");
    }
    return (!data->scene || reference_check_scene(grader, data->scene, error) ||
            assignment_fail_in_scene(error, test)) &&
           (!test->reference || check_reference(grader, data, error) ||
            assignment_fail_in_test(error, test, "/reference")) &&
           (!test->mask || check_mask(grader, test, data, error) ||
            assignment_fail_in_test(error, test, "/mask"));
}

void test_data_destroy(TestData *data)
{
    if (!data)
        return;
    scene_destroy(data->scene);
    buffer_free(&data->reference);
    buffer_free(&data->mask);
    image_free(&data->ignored);
    strings_free(&data->scene_files);
    strings_free(&data->image_files);
    free(data);
}

const char *test_data_output_name(const TestData *data)
{
    const char *name = data->scene ? document_output_name(data->scene->name) : NULL;
    return name ? name : "";
}

static void add_new(StringList *paths, const StringList *more)
{
    for (size_t i = 0; i < more->count; i++)
        if (!strings_have(paths, more->items[i]))
            strings_add(paths, more->items[i]);
}

bool assignment_list_files(const Assignment *assignment, StringList *paths)
{
    for (size_t i = 0; i < assignment->count; i++) {
        add_new(paths, &assignment->tests[i].data->scene_files);
        add_new(paths, &assignment->tests[i].data->image_files);
    }
    return !paths->failed;
}
