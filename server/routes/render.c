/* POST /v1/render, and GET /v1/images. */
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "server/routes/profiles.h"
#include "server/routes/rendering.h"
#include "server/routes/routes.h"
#include "server/work/clock.h"

static const char *const media_types[] = {
    [OUTPUT_PNG] = "image/png", [OUTPUT_PFM] = "image/x-portable-floatmap"};
static const char no_time[] = "parse;dur=0, queue;dur=0, render;dur=0, encode;dur=0";

const char *const rendering_query[] = {"width",  "height",      "samples", "pass",
                                       "format", PROFILE_QUERY, NULL};

bool rendering_read_query(const Request *request, SceneOptions *overrides, OutputFormat *format,
                          Error *error)
{
    int chosen = OUTPUT_PNG;
    Profile profile = {0};
    *overrides =
        (SceneOptions){.limits = &request->service->limits, .pass = request_query(request, "pass")};
    bool ok = request_query_integer(request, "width", 1, INT_MAX, &overrides->width, error) &&
              request_query_integer(request, "height", 1, INT_MAX, &overrides->height, error) &&
              request_query_integer(request, "samples", 1, INT_MAX, &overrides->samples, error) &&
              request_query_choice(request, "format", output_format_names, &chosen, error) &&
              profiles_read_query(request, &profile, error);
    overrides->set = ok ? json_incref(profile.set) : NULL;
    profile_free(&profile);
    *format = (OutputFormat)chosen;
    return ok;
}

static OutputFormat format_of(Bytes image)
{
    return bytes_start_with(image, "PF") ? OUTPUT_PFM : OUTPUT_PNG;
}

/* Takes the reference. */
static void attach(Reply *reply, Result *result, DeliverySource source, const char *timing)
{
    reply->result = result;
    reply->type = media_types[format_of(buffer_bytes(&result->file))];
    reply->etag = result->etag;
    reply->source = source_names[source];
    reply_header(reply, "Server-Timing", timing);
}

static void attach_rendered(Reply *reply, Result *result, DeliverySource source, const char *timing)
{
    attach(reply, result, source, timing);
    reply_header_printf(reply, "Content-Location", "/v1/images/%s.%s", result->key.hex,
                        output_format_names[format_of(buffer_bytes(&result->file))]);
    if (result->warnings)
        reply_header(reply, "X-Warnings", result->warnings);
}

void rendering_reply_cached(Reply *reply, Result *image)
{
    attach(reply, image, SOURCE_HIT, no_time);
    reply_header(reply, "Cache-Control", "max-age=31536000, immutable");
}

static void hash_string(struct sha256_ctx *state, const char *text)
{
    sha256_update(state, strlen(text) + 1, (const uint8_t *)text);
}

/* Names a request as it was sent, so that its twin needs no parsing. */
static Digest alias_of(const Request *request)
{
    struct sha256_ctx state;
    sha256_init(&state);
    hash_string(&state, request->path);
    for (size_t i = 0; i < request->query_count; i++) {
        hash_string(&state, request->query[i].key);
        hash_string(&state, request->query[i].value);
    }
    hash_string(&state, "");
    sha256_update(&state, request->body.size, request->body.data);
    return digest_finish(&state);
}

static bool answer_from_alias(const Request *request, const Digest *alias, Reply *reply)
{
    Result *result =
        request->no_cache ? NULL : cache_get(renders_cache(request->service->renders), alias);
    if (result)
        attach_rendered(reply, result, SOURCE_HIT, no_time);
    return result != NULL;
}

bool rendering_reply_again(Request *request, Reply *reply)
{
    Digest alias = alias_of(request);
    return answer_from_alias(request, &alias, reply);
}

bool shortcut_render(Request *request, Reply *reply)
{
    return request->body.size <= SMALL_BODY_BYTES && rendering_reply_again(request, reply);
}

bool rendering_reply(Request *request, Bytes file, Reply *reply, const Runner *runner, Error *error)
{
    const Service *service = request->service;
    Digest alias = alias_of(request);
    if (answer_from_alias(request, &alias, reply))
        return true;
    SceneOptions overrides;
    RenderOptions options = {0};
    double start = clock_now();
    Scene *scene = rendering_read_query(request, &overrides, &options.format, error)
                       ? service_read_scene(service, file, overrides, runner, error)
                       : NULL;
    json_decref(overrides.set);
    if (!scene)
        return false;
    service_settle_scene(service, scene, file.size);
    double parse = clock_now() - start;
    Delivery delivery = {.fresh = request->no_cache};
    Result *result = renders_get(service->renders, scene, options, runner, &delivery, error);
    scene_destroy(scene);
    if (!result)
        return false;
    cache_alias(renders_cache(service->renders), &alias, &result->key);
    char timing[128];
    snprintf(timing, sizeof timing,
             "parse;dur=%.2f, queue;dur=%.2f, render;dur=%.2f, encode;dur=%.2f", 1000 * parse,
             1000 * request->queued, 1000 * delivery.render, 1000 * delivery.encode);
    attach_rendered(reply, result, delivery.source, timing);
    return true;
}

bool handle_render(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    return (request->body.size > SMALL_BODY_BYTES && rendering_reply_again(request, reply)) ||
           (service_hold_scene(request->service, request->body.size, runner, error) &&
            rendering_reply(request, request->body, reply, runner, error));
}

/* Takes the reference, which may be NULL, or to something other than what the path names. */
static bool answer_with_image(const Request *request, Result *result, Reply *reply)
{
    if (!result || !result->etag.hex[0] ||
        strcmp(strrchr(request->path, '.') + 1,
               output_format_names[format_of(buffer_bytes(&result->file))]) != 0) {
        result_release(result);
        return false;
    }
    rendering_reply_cached(reply, result);
    return true;
}

bool shortcut_image(Request *request, Reply *reply)
{
    Digest key;
    return digest_parse(request->name, &key) &&
           answer_with_image(request, cache_get(renders_cache(request->service->renders), &key),
                             reply);
}

bool handle_image(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    Digest key;
    bool is_key = digest_parse(request->name, &key);
    Result *result = is_key ? renders_find(request->service->renders, &key, runner, error) : NULL;
    if (is_key && !result && (error->kind == ERROR_UNAVAILABLE || error->kind == ERROR_STOPPED))
        return false;
    return answer_with_image(request, result, reply) ||
           error_set(error, ERROR_NOT_FOUND,
                     "this image is not in the cache; POST its scene to /v1/render again");
}
