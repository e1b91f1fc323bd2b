/* One light's part of the sum. "light" is its entry in the reply, and "lamp" in the scene. */
#include <math.h>

#include "server/cli/working.h"

static void write_attenuation(Board *b)
{
    if (board_says(b, "lamp.attenuation", "linear"))
        board_write(b, "    f = 1/d = 1/{light.distance}");
    else if (board_says(b, "lamp.attenuation", "quadratic"))
        board_write(b, "    f = 1/d² = 1/{light.distance}²");
    else
        board_write(b, "    f = 1/(c + l·d + q·d²) = 1/({lamp.attenuation.constant} + "
                       "{lamp.attenuation.linear} × {light.distance} + "
                       "{lamp.attenuation.quadratic} × {light.distance}²)");
    if (json_is_true(board_find(b, "lamp.attenuation.clamp")))
        board_write(b, ", at most 1,");
    board_write(b, " = {light.attenuation}\n");
}

static void write_cone(Board *b)
{
    board_write(b, "    ψ = {light.spot_angle}° from the axis of a cone of {lamp.angle}°\n");
    if (board_equals(b, "light.spot", 0))
        return;
    board_write(b, "    spot = cos(ψ)^exponent");
    bool fades = board_number(b, "lamp.angle") - board_number(b, "light.spot_angle") <
                 board_number(b, "lamp.penumbra");
    if (fades)
        board_write(b, "·smoothstep((angle − ψ)/penumbra)\n        ");
    board_write(b, " = cos({light.spot_angle}°)^{lamp.exponent}");
    if (fades)
        board_write(b, " × smoothstep(({lamp.angle} − {light.spot_angle})/{lamp.penumbra})");
    board_write(b, " = {light.spot}\n");
}

static void write_energy(Board *b, bool is_exact)
{
    bool is_spot = board_says(b, "light.type", "spot");
    bool fades = board_find(b, "lamp.attenuation") && !board_says(b, "lamp.attenuation", "none");
    if (fades && is_exact)
        write_attenuation(b);
    if (is_spot)
        write_cone(b);
    board_write(b, "    E = color·intensity");
    board_write(b, fades ? "·f" : "");
    board_write(b, is_spot ? "·spot" : "");
    board_write(b, " = {lamp.color} × {lamp.intensity}");
    board_write(b, fades ? " × {light.attenuation}" : "");
    board_write(b, is_spot ? " × {light.spot}" : "");
    board_write(b, " = {light.energy}\n");
}

static void write_microfacets(Board *b)
{
    board_write(
        b, "    H = unit(L + V) = [light.halfway]\n"
           "    N·H = {light.n_dot_h}\n"
           "    D = {light.d}, G = {light.g}, F = {light.f}\n"
           "    S = π·D·G·F/(4·N·V) = π × {light.d} × {light.g} × {light.f}/(4 × {hit.n_dot_v})");
}

/* The path integrator's Phong and Blinn lobes are normalised, and have the cosine. */
static void write_highlight(Board *b)
{
    bool is_phong = board_says(b, "hit.material.model", "phong");
    board_name_number(b, "cosine",
                      fmax(0, board_number(b, is_phong ? "light.r_dot_v" : "light.n_dot_h")));
    board_write(b, is_phong ? "    R = 2(N·L)N − L = [light.mirror]\n"
                              "    R·V = {light.r_dot_v}\n"
                              "    S = ks·max(0, R·V)^n"
                            : "    H = unit(L + V) = [light.halfway]\n"
                              "    N·H = {light.n_dot_h}\n"
                              "    S = ks·max(0, N·H)^n");
    bool is_path = board_says(b, "reply.integrator", "path");
    if (is_path)
        board_write(b, is_phong ? "·(N·L)·(n + 2)/2" : "·(N·L)·(n + 2)(n + 4)/(8(2^(−n/2) + n))");
    board_write(b, " = {hit.material.specular} × {cosine}^{hit.material.shininess}");
    if (is_path)
        board_write(
            b,
            is_phong
                ? " × {light.n_dot_l} × ({hit.material.shininess} + 2)/2"
                : " × {light.n_dot_l} × ({hit.material.shininess} + 2) × ({hit.material.shininess} "
                  "+ 4)/(8 × (2^(−{hit.material.shininess}/2) + {hit.material.shininess}))");
}

static void write_terms(Board *b)
{
    bool has_factor = !board_equals(b, "lamp.diffuse", 1);
    board_write(b, has_factor ? "    diffuse = T·E·light.diffuse·kd·Od·(N·L)\n"
                              : "    diffuse = T·E·kd·Od·(N·L)\n");
    board_write(b, "            = {light.visibility} × {light.energy}");
    board_write(b, has_factor ? " × {lamp.diffuse}" : "");
    board_write(b, " × {hit.material.diffuse} × {hit.material.color} × {light.n_dot_l}\n"
                   "            = {light.diffuse}\n");
    if (!board_find(b, "light.highlight"))
        return;
    if (!board_says(b, "hit.material.model", "cook_torrance"))
        write_highlight(b);
    else if (board_number(b, "hit.n_dot_v") > 0)
        write_microfacets(b);
    else
        board_write(b, "    N·V = {hit.n_dot_v}, so S");
    board_write(b, " = {light.highlight}\n");
    board_write(b, board_equals(b, "lamp.specular", 1)
                       ? "    specular = T·E·S = {light.visibility} × {light.energy}"
                       : "    specular = T·E·light.specular·S = {light.visibility} × "
                         "{light.energy} × {lamp.specular}");
    board_write(b, " × {light.highlight} = {light.specular}\n");
}

static void write_visibility(Board *b)
{
    board_write(b, "    T = {light.visibility}");
    board_write(b, board_find(b, "light.blocked_by") ? ", because of {light.blocked_by}\n"
                                                     : ", as nothing casts a shadow here\n");
}

static void write_light(Board *b)
{
    bool is_mean = board_number(b, "light.samples") > 1;
    board_write(b, board_find(b, "light.name")
                       ? "\n  Light {light.light} \"{light.name}\" ({light.type})"
                       : "\n  Light {light.light} ({light.type})");
    board_write(b, is_mean ? ", as the mean of {light.samples} points on it\n" : "\n");
    board_write(b, board_find(b, "light.distance")
                       ? "    L = [light.direction], d = {light.distance}\n"
                       : "    L = [light.direction]\n");
    write_energy(b, !is_mean);
    board_write(b, "    N·L = {light.n_dot_l}\n");
    if (board_find(b, "light.dark") && board_equals(b, "light.visibility", 0)) {
        board_write(b, "    No diffuse or specular light: {light.dark}.\n");
        return;
    }
    write_visibility(b);
    if (json_is_true(board_find(b, "hit.gouraud")))
        board_write(
            b, "    Gouraud shading works the terms out at the three vertices, and blends them:\n");
    if (is_mean || json_is_true(board_find(b, "hit.gouraud")))
        board_write(b, "    diffuse = {light.diffuse}\n    specular = {light.specular}\n");
    else
        write_terms(b);
}

static void write_emitter(Board *b)
{
    board_write(b, "\n  A point drawn on the glowing {hit.emitter.type} {hit.emitter.object}\n"
                   "    L = [hit.emitter.direction], d = {hit.emitter.distance}, "
                   "drawn with density p = {hit.emitter.density}\n"
                   "    N·L = {hit.emitter.n_dot_l}\n");
    if (board_find(b, "hit.emitter.dark"))
        board_write(b, "    No light: {hit.emitter.dark}.\n");
    else
        board_write(b, "    w = {hit.emitter.weight}, by the power heuristic\n"
                       "    aimed = w·Le·(BRDF·N·L)/p\n"
                       "          = {hit.emitter.weight} × {hit.emitter.radiance} × "
                       "{hit.emitter.scattering}/{hit.emitter.density}\n"
                       "          = {hit.emitter.color}\n");
}

void working_write_lights(Board *b)
{
    size_t i;
    json_t *light;
    json_array_foreach(board_find(b, "hit.lights"), i, light) {
        board_name(b, "light", light);
        board_name(b, "lamp", json_array_get(board_find(b, "scene.lights"), i));
        write_light(b);
    }
    if (board_find(b, "hit.emitter"))
        write_emitter(b);
}
