/* Uploaded assets and saved scenes, both named by their content. */
#include <math.h>

#include "renderer/base/json.h"
#include "renderer/image/image.h"
#include "renderer/importers/document.h"
#include "server/routes/rendering.h"
#include "server/routes/routes.h"
#include "server/work/upkeep.h"

/* The most memory that checking an upload can take: the pixels of an image, the arrays of a mesh,
 * and the store's copies of either. */
static size_t checking_cost(const Service *service, Bytes file)
{
    enum { BYTES_PER_PIXEL = 4, MESH_GROWTH = 8 };
    Image image = {0};
    Error not_an_image;
    size_t pixels =
        image_measure(file, &image, &not_an_image) ? (size_t)image.width * (size_t)image.height : 0;
    if (pixels > service->limits.image_pixels)
        pixels = 0; /* it is refused before any is read */
    return budget_clamp(renders_budget(service->renders),
                        MESH_GROWTH * file.size + BYTES_PER_PIXEL * pixels);
}

bool handle_asset_post(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    const Service *service = request->service;
    Budget *budget = renders_budget(service->renders);
    size_t cost = checking_cost(service, request->body);
    if (!budget_take(budget, cost, runner, error))
        return false;
    json_t *description = asset_describe(request->body, &service->limits, runner, error);
    Digest name;
    bool ok = description && reply_json(reply, 201, description, error) &&
              (store_file_put(service->store, SHELF_ASSETS, &request->client, request->body, &name,
                              error) ||
               reply_if_past_share(reply, error));
    budget_return(budget, cost);
    return ok;
}

/* Turns each 1.0 into 1. Returns a replacement for `value` itself, or NULL if it needs none. */
static json_t *respell_numbers(json_t *value)
{
    json_t *whole;
    for (size_t i = 0; i < json_array_size(value); i++)
        if ((whole = respell_numbers(json_array_get(value, i))))
            json_array_set_new(value, i, whole);
    for (void *at = json_object_iter(value); at; at = json_object_iter_next(value, at))
        if ((whole = respell_numbers(json_object_iter_value(at))))
            json_object_iter_set_new(value, at, whole);
    double number = json_real_value(value);
    bool is_whole = json_is_real(value) && number == floor(number) && fabs(number) < 0x1p53;
    return is_whole ? json_integer((json_int_t)number) : NULL;
}

/* One spelling for each scene, without its defaults: those would bury what its author wrote. */
static bool respell(const Request *request, const Runner *runner, Buffer *text, Error *error)
{
    const Service *service = request->service;
    if (!service_parse_begin(service, request->body.size, runner, error))
        return false;
    json_t *tree =
        document_read_on(runner, request->body, DOCUMENT_DETECT, NULL, &service->limits, error);
    json_decref(respell_numbers(tree));
    bool ok = tree && (json_write(tree, JSON_COMPACT | JSON_SORT_KEYS | JSON_ENCODE_ANY, text) ||
                       error_no_memory(error));
    json_decref(tree);
    service_parse_end(service, request->body.size);
    return ok;
}

bool handle_scene_post(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    const Service *service = request->service;
    Buffer text = {0};
    Digest id;
    Scene *scene =
        service_hold_scene(service, request->body.size, runner, error) &&
                respell(request, runner, &text, error)
            ? service_read_scene(service, buffer_bytes(&text), (SceneOptions){0}, runner, error)
            : NULL;
    bool ok = scene && store_file_put(service->store, SHELF_SCENES, &request->client,
                                      buffer_bytes(&text), &id, error);
    bool is_past_share = scene && !ok && reply_if_past_share(reply, error);
    if (ok && !client_is_anonymous(&request->client)) /* it never expires, so neither may these */
        upkeep_note_assets(service->upkeep, buffer_bytes(&text), HOLD_UNTIL_DELETED);
    scene_destroy(scene);
    buffer_free(&text);
    if (ok)
        reply_header_printf(reply, "Location", "/v1/scenes/%s", id.hex);
    return is_past_share || (ok && reply_json(reply, 201, json_pack("{ss}", "id", id.hex), error));
}

/* Waits for the memory that the scene will need, before any of it is read. */
static bool find_scene(const Request *request, Digest *id, const Runner *runner, Error *error)
{
    const Service *service = request->service;
    FileInfo info;
    if (!digest_parse(request->name, id))
        return error_set(error, ERROR_NOT_FOUND,
                         "there is no scene \"%s\"; an id has 64 hex digits", request->name);
    if (!store_file_info(service->store, SHELF_SCENES, id, &info, error))
        return false;
    upkeep_note(service->upkeep, SHELF_SCENES, id, HOLD_WHILE_USED);
    return service_hold_scene(service, info.bytes, runner, error);
}

bool handle_scene_get(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    const Service *service = request->service;
    reply->type = "application/json";
    if (!find_scene(request, &reply->etag, runner, error) ||
        !store_file_get(service->store, SHELF_SCENES, &reply->etag, &reply->body, error))
        return false;
    upkeep_note_assets(service->upkeep, buffer_bytes(&reply->body), HOLD_WHILE_USED);
    return true;
}

bool handle_scene_image(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    Digest id;
    Buffer text = {0};
    bool ok = find_scene(request, &id, runner, error) &&
              (rendering_reply_again(request, reply) ||
               (store_file_get(request->service->store, SHELF_SCENES, &id, &text, error) &&
                rendering_reply(request, buffer_bytes(&text), reply, runner, error)));
    buffer_free(&text);
    return ok;
}
