/* What the routes that render a scene share. */
#pragma once

#include "server/http/route.h"

extern const char *const rendering_query[];

/* Reads those keys. The options borrow from the request, and have the service's limits.
 * Their `set` is a reference for the caller to drop. */
bool rendering_read_query(const Request *request, SceneOptions *overrides, OutputFormat *format,
                          Error *error);

/* Answers with the image of a scene file, as the query and Cache-Control ask. The path, the query
 * and the body must decide the file, for then shortcut_render can answer the next such request.
 * Call service_hold_scene first. */
bool rendering_reply(Request *request, Bytes file, Reply *reply, const Runner *runner,
                     Error *error);

/* Answers, and returns true, if the same request has been answered before. */
bool rendering_reply_again(Request *request, Reply *reply);

/* Answers with an image that was made earlier. Takes the reference. */
void rendering_reply_cached(Reply *reply, Result *image);
