/* One light's part of the sum. "light" is its entry in the reply, and "lamp" in the scene. */
#include "server/cli/explain_text.h"

static void write_attenuation(Template *t)
{
    if (template_says(t, "lamp.attenuation", "linear"))
        template_write(t, "    f = 1/d = 1/{light.distance}");
    else if (template_says(t, "lamp.attenuation", "quadratic"))
        template_write(t, "    f = 1/d² = 1/{light.distance}²");
    else
        template_write(t, "    f = 1/(c + l·d + q·d²) = 1/({lamp.attenuation.constant} + "
                          "{lamp.attenuation.linear} × {light.distance} + "
                          "{lamp.attenuation.quadratic} × {light.distance}²)");
    if (json_is_true(template_find(t, "lamp.attenuation.clamp")))
        template_write(t, ", at most 1,");
    template_write(t, " = {light.attenuation}\n");
}

static void write_cone(Template *t)
{
    template_write(t, "    ψ = {light.spot_angle}° from the axis of a cone of {lamp.angle}°\n");
    if (template_equals(t, "light.spot", 0))
        return;
    template_write(t, "    spot = cos(ψ)^exponent");
    bool fades = template_number(t, "lamp.angle") - template_number(t, "light.spot_angle") <
                 template_number(t, "lamp.penumbra");
    if (fades)
        template_write(t, "·smoothstep((angle − ψ)/penumbra)\n        ");
    template_write(t, " = cos({light.spot_angle}°)^{lamp.exponent}");
    if (fades)
        template_write(t, " × smoothstep(({lamp.angle} − {light.spot_angle})/{lamp.penumbra})");
    template_write(t, " = {light.spot}\n");
}

static void write_energy(Template *t, bool is_exact)
{
    bool is_spot = template_says(t, "light.type", "spot");
    bool fades =
        template_find(t, "lamp.attenuation") && !template_says(t, "lamp.attenuation", "none");
    if (fades && is_exact)
        write_attenuation(t);
    if (is_spot)
        write_cone(t);
    template_write(t, "    E = color·intensity");
    template_write(t, fades ? "·f" : "");
    template_write(t, is_spot ? "·spot" : "");
    template_write(t, " = {lamp.color} × {lamp.intensity}");
    template_write(t, fades ? " × {light.attenuation}" : "");
    template_write(t, is_spot ? " × {light.spot}" : "");
    template_write(t, " = {light.energy}\n");
}

/* Each quantity that leads up to it gets a line, and then the formula does. */
static void write_formula(Template *t, json_t *formula)
{
    size_t i;
    json_t *quantity;
    json_array_foreach(json_object_get(formula, "given"), i, quantity) {
        template_name(t, "quantity", quantity);
        template_write(t, "    {quantity.symbol} = ");
        template_write(t, template_find(t, "quantity.formula") ? "{quantity.formula} = " : "");
        template_write(t, template_find(t, "quantity.direction") ? "[quantity.value]\n"
                                                                 : "{quantity.value}\n");
    }
    template_name(t, "formula", formula);
    template_write(t, "    {formula.symbol} = {formula.formula}");
    json_array_foreach(json_object_get(formula, "factors"), i, quantity) {
        template_name(t, "quantity", quantity);
        template_write(t, i ? " × {quantity.value}" : " = {quantity.value}");
    }
    template_write(t, " = {formula.value}\n");
}

static void write_terms(Template *t)
{
    bool has_factor = !template_equals(t, "lamp.diffuse", 1);
    template_write(t, has_factor ? "    diffuse = T·E·light.diffuse·kd·Od·(N·L)\n"
                                 : "    diffuse = T·E·kd·Od·(N·L)\n");
    template_write(t, "            = {light.visibility} × {light.energy}");
    template_write(t, has_factor ? " × {lamp.diffuse}" : "");
    template_write(t, " × {hit.material.diffuse} × {hit.material.color} × {light.n_dot_l}\n"
                      "            = {light.diffuse}\n");
    if (!template_find(t, "light.highlight"))
        return;
    write_formula(t, template_find(t, "light.formulas.highlight"));
    template_write(t, template_equals(t, "lamp.specular", 1)
                          ? "    specular = T·E·S = {light.visibility} × {light.energy}"
                          : "    specular = T·E·light.specular·S = {light.visibility} × "
                            "{light.energy} × {lamp.specular}");
    template_write(t, " × {light.highlight} = {light.specular}\n");
}

static void write_visibility(Template *t)
{
    template_write(t, "    T = {light.visibility}");
    template_write(t, template_find(t, "light.blocked_by") ? ", because of {light.blocked_by}\n"
                                                           : ", as nothing casts a shadow here\n");
}

static void write_light(Template *t)
{
    bool is_mean = template_number(t, "light.samples") > 1;
    template_write(t, template_find(t, "light.name")
                          ? "\n  Light {light.light} \"{light.name}\" ({light.type})"
                          : "\n  Light {light.light} ({light.type})");
    template_write(t, is_mean ? ", as the mean of {light.samples} points on it\n" : "\n");
    template_write(t, template_find(t, "light.distance")
                          ? "    L = [light.direction], d = {light.distance}\n"
                          : "    L = [light.direction]\n");
    write_energy(t, !is_mean);
    template_write(t, "    N·L = {light.n_dot_l}\n");
    if (template_find(t, "light.dark") && template_equals(t, "light.visibility", 0)) {
        template_write(t, "    No diffuse or specular light: {light.dark}.\n");
        return;
    }
    write_visibility(t);
    if (json_is_true(template_find(t, "hit.gouraud")))
        template_write(
            t, "    Gouraud shading works the terms out at the three vertices, and blends them:\n");
    if (is_mean || json_is_true(template_find(t, "hit.gouraud")))
        template_write(t, "    diffuse = {light.diffuse}\n    specular = {light.specular}\n");
    else
        write_terms(t);
}

static void write_emitter(Template *t)
{
    template_write(t, "\n  A point drawn on the glowing {hit.emitter.type} {hit.emitter.object}\n"
                      "    L = [hit.emitter.direction], d = {hit.emitter.distance}, "
                      "drawn with density p = {hit.emitter.density}\n"
                      "    N·L = {hit.emitter.n_dot_l}\n");
    if (template_find(t, "hit.emitter.dark"))
        template_write(t, "    No light: {hit.emitter.dark}.\n");
    else
        template_write(t, "    w = {hit.emitter.weight}, by the power heuristic\n"
                          "    aimed = w·Le·(BRDF·N·L)/p\n"
                          "          = {hit.emitter.weight} × {hit.emitter.radiance} × "
                          "{hit.emitter.scattering}/{hit.emitter.density}\n"
                          "          = {hit.emitter.color}\n");
}

void explain_text_write_lights(Template *t)
{
    size_t i;
    json_t *light;
    json_array_foreach(template_find(t, "hit.lights"), i, light) {
        template_name(t, "light", light);
        template_name(t, "lamp", json_array_get(template_find(t, "scene.lights"), i));
        write_light(t);
    }
    if (template_find(t, "hit.emitter"))
        write_emitter(t);
}
