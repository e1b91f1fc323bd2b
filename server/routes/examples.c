/* The scenes of examples/, which are built into the program. */
#include <string.h>

#include "renderer/base/json.h"
#include "server/routes/embedded.h"
#include "server/routes/rendering.h"
#include "server/routes/routes.h"

static const char folder[] = "examples/", ending[] = ".json";

static json_t *describe(const EmbeddedFile *file, Error *error)
{
    json_t *scene = json_read(embedded_bytes(file), &default_limits, error);
    const char *name = file->name + strlen(folder);
    const char *title = json_string_value(json_object_get(scene, "name"));
    const char *description = json_string_value(json_object_get(scene, "description"));
    json_t *entry = json_pack("{ss%ssss}", "name", name, strlen(name) - strlen(ending), "title",
                              title ? title : name, "description", description ? description : "");
    json_decref(scene);
    return entry;
}

bool handle_examples(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    (void)request, (void)runner;
    json_t *list = json_array();
    for (const EmbeddedFile *file = embedded_files; file->name; file++) {
        if (bytes_start_with(bytes_of_string(file->name), folder) &&
            json_array_append_new(list, describe(file, error)) != 0) {
            json_decref(list);
            return error_no_memory(error);
        }
    }
    return reply_json(reply, 200, list, error);
}

static const EmbeddedFile *find_example(const Request *request, Error *error)
{
    const EmbeddedFile *file = embedded_find(folder, request->name, ending);
    if (!file && !(file = embedded_find(folder, request->name, "")))
        error_set(error, ERROR_NOT_FOUND, "there is no example \"%s\"; /v1/examples lists them",
                  request->name);
    return file;
}

bool handle_example(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    (void)runner;
    const EmbeddedFile *file = find_example(request, error);
    if (file)
        embedded_reply(file, reply);
    return file != NULL;
}

bool handle_example_image(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    const EmbeddedFile *file = find_example(request, error);
    return file && rendering_reply(request, embedded_bytes(file), reply, runner, error);
}
