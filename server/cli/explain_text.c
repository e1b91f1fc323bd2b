/* The rays are numbered in the order in which they are traced. An outline of their tree comes
 * first, then a section for each, then the way from the first ray's colour to the stored bytes. */
#include "server/cli/explain_text.h"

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

static void turn_to(Template *t, json_t *ray, size_t number)
{
    template_name(t, "ray", ray);
    template_name(t, "hit", json_object_get(ray, "hit"));
    template_name_number(t, "number", (double)number);
}

/* Returns the next free number. */
static size_t each_ray(Template *t, json_t *ray, size_t number, void (*write)(Template *))
{
    turn_to(t, ray, number++);
    write(t);
    for (size_t i = 0; i < json_array_size(children_of(ray)); i++)
        number = each_ray(t, json_array_get(children_of(ray), i), number, write);
    return number;
}

static bool is_path(const Template *t)
{
    return template_says(t, "reply.integrator", "path");
}

static void write_target(Template *t)
{
    if (!template_find(t, "hit"))
        template_write(t, "nothing");
    else if (!template_find(t, "hit.object"))
        template_write(t, "the given surface");
    else if (template_find(t, "hit.name"))
        template_write(t, "{hit.object} \"{hit.name}\" ({hit.type})");
    else
        template_write(t, "{hit.object} ({hit.type})");
}

static void write_outline(Template *t)
{
    buffer_printf(&t->text, "%*s", is_path(t) ? 2 : 2 * (int)template_number(t, "ray.level"), "");
    template_write(t, "{number}. {ray.kind} ray hits ");
    write_target(t);
    template_write(t, ": {ray.color}\n");
}

static void write_surface(Template *t)
{
    template_write(t, " at distance {hit.distance}");
    template_write(t, json_is_true(template_find(t, "hit.front")) ? "\n" : ", from the back\n");
    template_write(t, "  P = [hit.point]\n  N = [hit.normal]\n  V = [hit.view]\n  Material");
    template_write(t, template_find(t, "hit.material.name") ? " \"{hit.material.name}\"" : "");
    template_write(t, " ({hit.material.model}): Od = {hit.material.color}");
    template_write(t, is_path(t) ? "" : ", ka = {hit.material.ambient}");
    template_write(t, ", kd = {hit.material.diffuse}");
    if (template_says(t, "hit.material.model", "cook_torrance"))
        template_write(t, ", F0 = {hit.material.specular}, roughness {hit.material.roughness}");
    else if (!template_says(t, "hit.material.model", "lambert") &&
             template_number(t, "hit.material.specular") > 0)
        template_write(t, ", ks = {hit.material.specular}, n = {hit.material.shininess}");
    if (template_number(t, "hit.material.reflect") > 0)
        template_write(t, ", kr = {hit.material.reflect}");
    if (template_number(t, "hit.material.transmit") > 0)
        template_write(t, ", kt = {hit.material.transmit}, index {hit.material.ior}");
    template_write(t, "\n");
}

static void write_ambient(Template *t)
{
    json_t *lights = template_find(t, "hit.lights");
    Buffer *text = &t->text;
    bool is_occluded = template_find(t, "scene.render.ambient_occlusion"), has_own = false;
    for (size_t i = 0; i < json_array_size(lights); i++) {
        template_name(t, "light", json_array_get(lights, i));
        has_own |= template_number(t, "light.ambient") > 0;
    }
    buffer_printf(text, "\n  ambient = ka·Od·%sIa%s%s", has_own ? "(" : "", is_occluded ? "·A" : "",
                  has_own ? " + Σ E·light.ambient)" : "");
    template_write(t, " = {hit.material.ambient} × {hit.material.color} × ");
    template_write(t, has_own ? "({reply.ambient}" : "{reply.ambient}");
    template_write(t, is_occluded ? " × {hit.occlusion}" : "");
    for (size_t i = 0; i < json_array_size(lights); i++) {
        template_name(t, "light", json_array_get(lights, i));
        template_write(t, template_number(t, "light.ambient") > 0 ? " + {light.ambient}" : "");
    }
    template_write(t, has_own ? ") = {hit.ambient}\n" : " = {hit.ambient}\n");
}

static void write_child(Template *t)
{
    template_write(t, "  The {child.kind} ray is ray {next}");
    if (template_find(t, "child.density"))
        template_write(t, ", drawn with density p = {child.density}\n    k = BRDF·(N·L)/p");
    else
        template_write(t, template_says(t, "child.kind", "reflection") ? "\n    k = kr"
                                                                       : "\n    k = kt");
    if (template_number(t, "hit.fresnel") > 0 && !template_find(t, "child.density"))
        template_write(t, template_says(t, "child.kind", "reflection") ? " + F·kt" : "·(1 − F)");
    template_write(t, is_path(t) ? ", over the chance of taking this way, = {child.factor}\n"
                                 : " = {child.factor}\n");
    if (template_says(t, "child.kind", "refraction"))
        template_write(
            t, json_is_true(template_find(t, "hit.front"))
                   ? "    Snell: sin {hit.incidence}° = {hit.material.ior} × sin {child.angle}°\n"
                   : "    Snell: {hit.material.ior} × sin {hit.incidence}° = sin {child.angle}°\n");
}

/* Names each child, and its number as "next". */
static void each_child(Template *t, void (*write)(Template *))
{
    size_t i, next = (size_t)template_number(t, "number") + 1;
    json_t *child;
    json_array_foreach(template_find(t, "ray.children"), i, child) {
        template_name(t, "child", child);
        template_name_number(t, "next", (double)next);
        write(t);
        next += tree_size(child);
    }
}

static void write_branches(Template *t)
{
    size_t i;
    json_t *skipped;
    template_write(t, "\n");
    if (template_number(t, "hit.fresnel") > 0)
        template_write(t,
                       "  At {hit.incidence}° from the normal, the share F = {hit.fresnel} of kt "
                       "is reflected.\n");
    each_child(t, write_child);
    json_array_foreach(template_find(t, "ray.skipped"), i, skipped) {
        template_name(t, "skipped", skipped);
        template_write(t, is_path(t) ? "  No further ray: {skipped.reason}.\n"
                                     : "  No {skipped.kind} ray: {skipped.reason}.\n");
    }
    if (template_find(t, "ray.truncated"))
        template_write(
            t,
            "  More rays go on from here than there is room to show; I{number} includes them.\n");
}

static void write_child_symbol(Template *t)
{
    template_write(t, " + k·I{next}");
}

static void write_child_value(Template *t)
{
    template_write(t, " + {child.factor} × {child.color}");
}

static void write_sum(Template *t)
{
    bool absorbs = !template_equals(t, "hit.transmittance", 1),
         aims = template_find(t, "hit.emitter");
    const char *rest = template_find(t, "ray.truncated") ? " + …" : "";
    if (is_path(t) && !template_equals(t, "hit.emission_weight", 1))
        template_write(t,
                       "  The emission has the weight {hit.emission_weight}; aiming from the last "
                       "hit counts the rest.\n");
    if (absorbs)
        template_write(t, "  Inside, exp(−absorption·length) = exp(−{hit.material.absorption} × "
                          "{hit.distance}) = {hit.transmittance}\n");
    template_write(t, absorbs ? "\n  I{number} = exp(−absorption·length)·(emission"
                              : "\n  I{number} = emission");
    template_write(t, is_path(t) ? " + diffuse + specular" : " + ambient + diffuse + specular");
    template_write(t, aims ? " + aimed" : "");
    each_child(t, write_child_symbol);
    template_write(t, rest);
    template_write(t, absorbs ? ")\n     = {hit.transmittance} × ({hit.emission}"
                              : "\n     = {hit.emission}");
    template_write(t, is_path(t) ? "" : " + {hit.ambient}");
    template_write(t, " + {hit.diffuse} + {hit.specular}");
    template_write(t, aims ? " + {hit.emitter.color}" : "");
    each_child(t, write_child_value);
    template_write(t, rest);
    template_write(t, absorbs ? ")\n     = {ray.color}" : "\n     = {ray.color}");
    template_write(t, json_is_true(template_find(t, "scene.render.clamp_rays"))
                          ? ", cut to at most 1\n"
                          : "\n");
}

static void write_ray(Template *t)
{
    template_write(t, "\nRay {number}: {ray.kind}, level {ray.level}, weight {ray.weight}\n"
                      "  From [ray.origin] along [ray.direction]\n  Hits ");
    write_target(t);
    if (!template_find(t, "hit")) {
        template_write(t, "\n\n  I{number} = background = {ray.color}\n");
        return;
    }
    write_surface(t);
    if (!is_path(t))
        write_ambient(t);
    explain_text_write_lights(t);
    write_branches(t);
    write_sum(t);
}

static void write_heading(Template *t)
{
    if (template_find(t, "question.pixel"))
        template_write(t, "Pixel [question.pixel] of {scene.image.width}×{scene.image.height}");
    else
        template_write(t, template_find(t, "question.ray") ? "One ray" : "One point of a surface");
    template_write(t, is_path(t) ? ", by one path of the path integrator\n"
                                 : ", by the Whitted integrator\n");
    if (!template_says(t, "reply.pass", "color"))
        template_write(t, "The result is the scene's {reply.pass} pass.\n");
}

static void write_result(Template *t)
{
    template_write(t, "\nResult\n");
    if (template_find(t, "reply.fog"))
        template_write(t, "  Fog at depth z = {reply.fog.depth} leaves s = {reply.fog.scale}\n"
                          "    s·I1 + (1 − s)·color = {reply.fog.scale} × {reply.ray.color} + "
                          "(1 − {reply.fog.scale}) × {reply.fog.color}\n");
    template_write(t, "  colour = [reply.color]");
    if (template_number(t, "reply.samples") > 1)
        template_write(
            t, ", the mean of {reply.samples} samples; ray 1 goes through the pixel's centre");
    template_write(t, "\n  bytes = [reply.bytes], with exposure {scene.image.exposure}, tone map "
                      "{scene.image.tonemap} and encoding {scene.image.encoding}\n");
}

bool explain_text_write(json_t *scene, json_t *question, json_t *reply, Buffer *text)
{
    Template t = {
        .values = json_pack("{sO sO sO}", "scene", scene, "question", question, "reply", reply)};
    json_t *root = json_object_get(reply, "ray");
    write_heading(&t);
    if (tree_size(root) > 1) {
        template_write(&t, "\n");
        each_ray(&t, root, 1, write_outline);
    }
    each_ray(&t, root, 1, write_ray);
    write_result(&t);
    json_decref(t.values);
    *text = t.text;
    return !text->failed;
}
