/* The rays are numbered in the order in which they are traced. An outline of their tree comes
 * first, then a section for each, then the way from the first ray's colour to the stored bytes. */
#include "server/cli/working.h"

static json_t *children_of(const json_t *ray)
{
    return json_object_get(ray, "children");
}

static size_t tree_size(const json_t *ray)
{
    size_t size = 1;
    for (size_t i = 0; i < json_array_size(children_of(ray)); i++)
        size += tree_size(json_array_get(children_of(ray), i));
    return size;
}

static void turn_to(Board *b, json_t *ray, size_t number)
{
    board_name(b, "ray", ray);
    board_name(b, "hit", json_object_get(ray, "hit"));
    board_name_number(b, "number", (double)number);
}

/* Returns the next free number. */
static size_t each_ray(Board *b, json_t *ray, size_t number, void (*write)(Board *))
{
    turn_to(b, ray, number++);
    write(b);
    for (size_t i = 0; i < json_array_size(children_of(ray)); i++)
        number = each_ray(b, json_array_get(children_of(ray), i), number, write);
    return number;
}

static bool is_path(const Board *b)
{
    return board_says(b, "reply.integrator", "path");
}

static void write_target(Board *b)
{
    if (!board_find(b, "hit"))
        board_write(b, "nothing");
    else if (!board_find(b, "hit.object"))
        board_write(b, "the given surface");
    else if (board_find(b, "hit.name"))
        board_write(b, "{hit.object} \"{hit.name}\" ({hit.type})");
    else
        board_write(b, "{hit.object} ({hit.type})");
}

static void write_outline(Board *b)
{
    buffer_printf(&b->text, "%*s", is_path(b) ? 2 : 2 * (int)board_number(b, "ray.level"), "");
    board_write(b, "{number}. {ray.kind} ray hits ");
    write_target(b);
    board_write(b, ": {ray.color}\n");
}

static void write_surface(Board *b)
{
    board_write(b, " at distance {hit.distance}");
    board_write(b, json_is_true(board_find(b, "hit.front")) ? "\n" : ", from the back\n");
    board_write(b, "  P = [hit.point]\n  N = [hit.normal]\n  V = [hit.view]\n  Material");
    board_write(b, board_find(b, "hit.material.name") ? " \"{hit.material.name}\"" : "");
    board_write(b, " ({hit.material.model}): Od = {hit.material.color}");
    board_write(b, is_path(b) ? "" : ", ka = {hit.material.ambient}");
    board_write(b, ", kd = {hit.material.diffuse}");
    if (board_says(b, "hit.material.model", "cook_torrance"))
        board_write(b, ", F0 = {hit.material.specular}, roughness {hit.material.roughness}");
    else if (!board_says(b, "hit.material.model", "lambert") &&
             board_number(b, "hit.material.specular") > 0)
        board_write(b, ", ks = {hit.material.specular}, n = {hit.material.shininess}");
    if (board_number(b, "hit.material.reflect") > 0)
        board_write(b, ", kr = {hit.material.reflect}");
    if (board_number(b, "hit.material.transmit") > 0)
        board_write(b, ", kt = {hit.material.transmit}, index {hit.material.ior}");
    board_write(b, "\n");
}

static void write_ambient(Board *b)
{
    json_t *lights = board_find(b, "hit.lights");
    Buffer *text = &b->text;
    bool is_occluded = board_find(b, "scene.render.ambient_occlusion"), has_own = false;
    for (size_t i = 0; i < json_array_size(lights); i++) {
        board_name(b, "light", json_array_get(lights, i));
        has_own |= board_number(b, "light.ambient") > 0;
    }
    buffer_printf(text, "\n  ambient = ka·Od·%sIa%s%s", has_own ? "(" : "", is_occluded ? "·A" : "",
                  has_own ? " + Σ E·light.ambient)" : "");
    board_write(b, " = {hit.material.ambient} × {hit.material.color} × ");
    board_write(b, has_own ? "({reply.ambient}" : "{reply.ambient}");
    board_write(b, is_occluded ? " × {hit.occlusion}" : "");
    for (size_t i = 0; i < json_array_size(lights); i++) {
        board_name(b, "light", json_array_get(lights, i));
        board_write(b, board_number(b, "light.ambient") > 0 ? " + {light.ambient}" : "");
    }
    board_write(b, has_own ? ") = {hit.ambient}\n" : " = {hit.ambient}\n");
}

static void write_child(Board *b)
{
    board_write(b, "  The {child.kind} ray is ray {next}");
    if (board_find(b, "child.density"))
        board_write(b, ", drawn with density p = {child.density}\n    k = BRDF·(N·L)/p");
    else
        board_write(b, board_says(b, "child.kind", "reflection") ? "\n    k = kr" : "\n    k = kt");
    if (board_number(b, "hit.fresnel") > 0 && !board_find(b, "child.density"))
        board_write(b, board_says(b, "child.kind", "reflection") ? " + F·kt" : "·(1 − F)");
    board_write(b, is_path(b) ? ", over the chance of taking this way, = {child.factor}\n"
                              : " = {child.factor}\n");
    if (board_says(b, "child.kind", "refraction"))
        board_write(
            b, json_is_true(board_find(b, "hit.front"))
                   ? "    Snell: sin {hit.incidence}° = {hit.material.ior} × sin {child.angle}°\n"
                   : "    Snell: {hit.material.ior} × sin {hit.incidence}° = sin {child.angle}°\n");
}

/* Names each child, and its number as "next". */
static void each_child(Board *b, void (*write)(Board *))
{
    size_t i, next = (size_t)board_number(b, "number") + 1;
    json_t *child;
    json_array_foreach(board_find(b, "ray.children"), i, child) {
        board_name(b, "child", child);
        board_name_number(b, "next", (double)next);
        write(b);
        next += tree_size(child);
    }
}

static void write_branches(Board *b)
{
    size_t i;
    json_t *skipped;
    board_write(b, "\n");
    if (board_number(b, "hit.fresnel") > 0)
        board_write(b, "  At {hit.incidence}° from the normal, the share F = {hit.fresnel} of kt "
                       "is reflected.\n");
    each_child(b, write_child);
    json_array_foreach(board_find(b, "ray.skipped"), i, skipped) {
        board_name(b, "skipped", skipped);
        board_write(b, is_path(b) ? "  No further ray: {skipped.reason}.\n"
                                  : "  No {skipped.kind} ray: {skipped.reason}.\n");
    }
    if (board_find(b, "ray.truncated"))
        board_write(
            b,
            "  More rays go on from here than there is room to show; I{number} includes them.\n");
}

static void write_child_symbol(Board *b)
{
    board_write(b, " + k·I{next}");
}

static void write_child_value(Board *b)
{
    board_write(b, " + {child.factor} × {child.color}");
}

static void write_sum(Board *b)
{
    bool absorbs = !board_equals(b, "hit.transmittance", 1), aims = board_find(b, "hit.emitter");
    const char *rest = board_find(b, "ray.truncated") ? " + …" : "";
    if (is_path(b) && !board_equals(b, "hit.emission_weight", 1))
        board_write(b, "  The emission has the weight {hit.emission_weight}; aiming from the last "
                       "hit counts the rest.\n");
    if (absorbs)
        board_write(b, "  Inside, exp(−absorption·length) = exp(−{hit.material.absorption} × "
                       "{hit.distance}) = {hit.transmittance}\n");
    board_write(b, absorbs ? "\n  I{number} = exp(−absorption·length)·(emission"
                           : "\n  I{number} = emission");
    board_write(b, is_path(b) ? " + diffuse + specular" : " + ambient + diffuse + specular");
    board_write(b, aims ? " + aimed" : "");
    each_child(b, write_child_symbol);
    board_write(b, rest);
    board_write(b, absorbs ? ")\n     = {hit.transmittance} × ({hit.emission}"
                           : "\n     = {hit.emission}");
    board_write(b, is_path(b) ? "" : " + {hit.ambient}");
    board_write(b, " + {hit.diffuse} + {hit.specular}");
    board_write(b, aims ? " + {hit.emitter.color}" : "");
    each_child(b, write_child_value);
    board_write(b, rest);
    board_write(b, absorbs ? ")\n     = {ray.color}" : "\n     = {ray.color}");
    board_write(b, json_is_true(board_find(b, "scene.render.clamp_rays")) ? ", cut to at most 1\n"
                                                                          : "\n");
}

static void write_ray(Board *b)
{
    board_write(b, "\nRay {number}: {ray.kind}, level {ray.level}, weight {ray.weight}\n"
                   "  From [ray.origin] along [ray.direction]\n  Hits ");
    write_target(b);
    if (!board_find(b, "hit")) {
        board_write(b, "\n\n  I{number} = background = {ray.color}\n");
        return;
    }
    write_surface(b);
    if (!is_path(b))
        write_ambient(b);
    working_write_lights(b);
    write_branches(b);
    write_sum(b);
}

static void write_heading(Board *b)
{
    if (board_find(b, "question.pixel"))
        board_write(b, "Pixel [question.pixel] of {scene.image.width}×{scene.image.height}");
    else
        board_write(b, board_find(b, "question.ray") ? "One ray" : "One point of a surface");
    board_write(b, is_path(b) ? ", by one path of the path integrator\n"
                              : ", by the Whitted integrator\n");
    if (!board_says(b, "reply.pass", "color"))
        board_write(b, "The result is the scene's {reply.pass} pass.\n");
}

static void write_result(Board *b)
{
    board_write(b, "\nResult\n");
    if (board_find(b, "reply.fog"))
        board_write(b, "  Fog at depth z = {reply.fog.depth} leaves s = {reply.fog.scale}\n"
                       "    s·I1 + (1 − s)·color = {reply.fog.scale} × {reply.ray.color} + "
                       "(1 − {reply.fog.scale}) × {reply.fog.color}\n");
    board_write(b, "  colour = [reply.color]");
    if (board_number(b, "reply.samples") > 1)
        board_write(b,
                    ", the mean of {reply.samples} samples; ray 1 goes through the pixel's centre");
    board_write(b, "\n  bytes = [reply.bytes], with exposure {scene.image.exposure}, tone map "
                   "{scene.image.tonemap} and encoding {scene.image.encoding}\n");
}

bool working_write(json_t *scene, json_t *question, json_t *reply, Buffer *text)
{
    Board board = {
        .values = json_pack("{sO sO sO}", "scene", scene, "question", question, "reply", reply)};
    json_t *root = json_object_get(reply, "ray");
    write_heading(&board);
    if (tree_size(root) > 1) {
        board_write(&board, "\n");
        each_ray(&board, root, 1, write_outline);
    }
    each_ray(&board, root, 1, write_ray);
    write_result(&board);
    json_decref(board.values);
    *text = board.text;
    return !text->failed;
}
