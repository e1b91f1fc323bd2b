#include "server/grading/hypotheses.h"

#include <string.h>

#include "renderer/render.h"
#include "renderer/scene/types.h"
#include "server/grading/members.h"

static void flip_rows(Distortion *d, double unused)
{
    (void)unused;
    d->flip_y = true;
}

static void flip_columns(Distortion *d, double unused)
{
    (void)unused;
    d->flip_x = true;
}

/* The decimal digits of `order` are the sources of red, green and blue, from 1. */
static void reorder_channels(Distortion *d, double order)
{
    for (int channel = 2, digits = (int)order; channel >= 0; channel--, digits /= 10)
        d->source[channel] = digits % 10 - 1;
}

static double decoded_level(Encoding encoding, double level)
{
    return 255 * encoding_decode(encoding, fmin(fmax(level / 255, 0), 1));
}

/* The reference and the student may each have rounded either way before the curve, so a level v
 * stands for v − 1 to v + 1. */
static void decode(Distortion *d, Encoding encoding)
{
    for (int v = 0; v < 256; v++) {
        d->low[v] = (uint8_t)decoded_level(encoding, d->low[v] - 1);
        d->high[v] = (uint8_t)lround(decoded_level(encoding, d->high[v] + 1));
    }
}

/* The same backwards: the last level that decodes to no more than each end of the range. */
static void encode(Distortion *d, Encoding encoding)
{
    uint8_t encoded[256];
    for (int v = 0, level = 0; v < 256; v++) {
        while (level < 255 && decoded_level(encoding, level + 1) <= v)
            level++;
        encoded[v] = (uint8_t)level;
    }
    for (int v = 0; v < 256; v++) {
        d->low[v] = encoded[d->low[v] - (d->low[v] > 0)];
        d->high[v] = encoded[d->high[v] + (d->high[v] < 255)];
    }
}

static double setting(const json_t *scene, const char *record, const char *key)
{
    return member_number(json_object_get(scene, record), key);
}

static bool is_zero(const json_t *value)
{
    return !value || (json_is_number(value) && json_number_value(value) == 0);
}

/* Takes over `value`, and tells whether it changed a key that was there. */
static bool change(json_t *record, const char *key, json_t *value)
{
    json_t *old = json_object_get(record, key);
    bool same = !old || json_equal(old, value) || (is_zero(old) && is_zero(value));
    if (same)
        json_decref(value);
    return !same && json_object_set_new(record, key, value) == 0;
}

/* Likewise for every light. */
static bool change_lights(json_t *scene, const char *key, json_t *value)
{
    bool changed = false;
    size_t i;
    json_t *light;
    json_array_foreach(json_object_get(scene, "lights"), i, light)
        changed |= change(light, key, json_incref(value));
    json_decref(value);
    return changed;
}

/* Whether `visit` says true of any material under `parent`, a scene or an object. It visits all. */
static bool any_material(json_t *parent, bool (*visit)(json_t *material))
{
    json_t *value = json_object_get(parent, "material"),
           *children = json_object_get(parent, "objects");
    bool found = json_is_object(value) && visit(value);
    const char *name;
    size_t i;
    json_object_foreach(json_object_get(parent, "materials"), name, value)
        found |= json_is_object(value) && visit(value);
    json_array_foreach(children ? children : json_object_get(parent, "children"), i, value)
        found |= any_material(value, visit);
    return found;
}

static bool shines(json_t *material)
{
    return !is_zero(json_object_get(material, "specular"));
}

static bool transmits(json_t *material)
{
    return !is_zero(json_object_get(material, "transmit"));
}

static bool spawns_rays(json_t *material)
{
    return transmits(material) || !is_zero(json_object_get(material, "reflect"));
}

static bool replace_model(json_t *material, const char *from, const char *to)
{
    return shines(material) && strcmp(member_text(material, "model"), from) == 0 &&
           change(material, "model", json_string(to));
}

static bool make_blinn(json_t *material)
{
    return replace_model(material, "phong", "blinn");
}

static bool make_phong(json_t *material)
{
    return replace_model(material, "blinn", "phong");
}

static bool make_matte(json_t *material)
{
    return change(material, "reflect", json_integer(0));
}

static bool make_opaque(json_t *material)
{
    return change(material, "transmit", json_integer(0));
}

static bool make_airy(json_t *material)
{
    return transmits(material) && change(material, "ior", json_integer(1));
}

enum { TO_BLINN, TO_PHONG, TO_MATTE, TO_OPAQUE, TO_AIRY };

static bool edit_materials(json_t *scene, double which)
{
    static bool (*const edits[])(json_t *) = {[TO_BLINN] = make_blinn,
                                              [TO_PHONG] = make_phong,
                                              [TO_MATTE] = make_matte,
                                              [TO_OPAQUE] = make_opaque,
                                              [TO_AIRY] = make_airy};
    return any_material(scene, edits[(int)which]);
}

static bool scale_ambient(json_t *scene, double level)
{
    bool changed = change(scene, "ambient", json_real(level));
    return change_lights(scene, "ambient", json_real(level)) || changed;
}

static bool scale_highlights(json_t *scene, double level)
{
    return any_material(scene, shines) && change_lights(scene, "specular", json_real(level));
}

static bool scale_direct_light(json_t *scene, double level)
{
    change_lights(scene, "specular", json_real(level));
    return change_lights(scene, "diffuse", json_real(level));
}

static bool set_shadows(json_t *scene, double on)
{
    return change(json_object_get(scene, "render"), "shadows", json_boolean(on != 0));
}

static bool drop_attenuation(json_t *scene, double unused)
{
    (void)unused;
    return change_lights(scene, "attenuation", json_string("none"));
}

static bool drop_light(json_t *scene, double index)
{
    return change(json_array_get(json_object_get(scene, "lights"), (size_t)index), "intensity",
                  json_integer(0));
}

/* With two lights, drop_light says the same more exactly. */
static bool keep_one_light(json_t *scene, double last)
{
    size_t count = json_array_size(json_object_get(scene, "lights"));
    for (size_t i = 0; i < count; i++)
        if (i != (last != 0 ? count - 1 : 0))
            drop_light(scene, (double)i);
    return count > 2;
}

static bool set_fov_axis(json_t *scene, double horizontal)
{
    return change(json_object_get(scene, "camera"), "fov_axis",
                  json_string(horizontal != 0 ? "horizontal" : "vertical"));
}

static bool scale_fov(json_t *scene, double factor)
{
    double fov = factor * setting(scene, "camera", "fov");
    return fov < 180 && change(json_object_get(scene, "camera"), "fov", json_real(fov));
}

static bool scale_view_plane(json_t *scene, double factor)
{
    double half = radians(setting(scene, "camera", "fov") / 2);
    return half > 0 && scale_fov(scene, atan(factor * tan(half)) / half);
}

static bool add_depth(json_t *scene, double step)
{
    double depth = setting(scene, "render", "max_depth") + step;
    return depth >= 1 && any_material(scene, spawns_rays) &&
           change(json_object_get(scene, "render"), "max_depth", json_integer((json_int_t)depth));
}

static bool supersample(json_t *scene, double samples)
{
    return setting(scene, "image", "samples") == 1 &&
           change(json_object_get(scene, "image"), "samples", json_integer((json_int_t)samples));
}

/* Where every ray is clamped, nothing is left to overflow. */
static bool set_ray_clamp(json_t *scene, double on)
{
    change(json_object_get(scene, "render"), "clamp_rays", json_boolean(on != 0));
    return true;
}

#define SWAPPED "; write red, green, blue in that order."
#define ACNE                                                                                      \
    "Your lit surfaces have dark speckles, because shadow rays hit the surface that they leave; " \
    "start each a little way along the normal, or ignore hits nearer than a small epsilon."
#define GAMMA_MISSING                                                                            \
    "Your midtones are too dark, as if gamma encoding were left out; raise each channel to the " \
    "power 1/2.2, or apply the sRGB curve, before storing it."

const Hypothesis hypotheses[] = {
    {"flipped_vertically",
     "Your image is upside down; row 0 is the top, so y on the screen runs against the camera's "
     "up.",
     .distort = flip_rows},
    {"flipped_horizontally",
     "Your image is mirrored left to right; the camera's right is forward × up, in that order.",
     .distort = flip_columns},
    {"channels_swapped", "Your red and blue channels are swapped (BGR)" SWAPPED,
     .distort = reorder_channels, .argument = 321},
    {"channels_swapped", "Your red and green channels are swapped" SWAPPED,
     .distort = reorder_channels, .argument = 213},
    {"channels_swapped", "Your green and blue channels are swapped" SWAPPED,
     .distort = reorder_channels, .argument = 132},
    {"channels_swapped", "Your channels are in the order green, blue, red" SWAPPED,
     .distort = reorder_channels, .argument = 231},
    {"channels_swapped", "Your channels are in the order blue, red, green" SWAPPED,
     .distort = reorder_channels, .argument = 312},
    {"gamma_applied", "Your image is too bright by a gamma of 2.2; remove that step.",
     .distort = encode, .is_curve = true, .argument = 2.2},
    {"gamma_applied", "Your image is too bright by one sRGB encoding; remove that step.",
     .distort = encode, .is_curve = true, .argument = ENCODING_SRGB},
    {"gamma_applied", "Your image is too bright by a square root (gamma 2); remove that step.",
     .distort = encode, .is_curve = true, .argument = 2},
    {"gamma_missing", GAMMA_MISSING, .distort = decode, .is_curve = true,
     .argument = ENCODING_SRGB},
    {"gamma_missing", GAMMA_MISSING, .distort = decode, .is_curve = true, .argument = 2.2},
    {"gamma_missing",
     "Your midtones are too dark, as if a gamma of 2 were left out; store each channel's square "
     "root.",
     .distort = decode, .is_curve = true, .argument = 2},

    {"blinn_for_phong",
     "Your highlights use N·H, but this scene asks for R·V; mirror L about the normal and raise "
     "R·V to the shininess.",
     .edit = edit_materials, .argument = TO_BLINN},
    {"phong_for_blinn",
     "Your highlights use R·V, but this scene asks for N·H; take H = unit(L + V) and raise N·H to "
     "the shininess.",
     .edit = edit_materials, .argument = TO_PHONG},
    {"missing_ambient",
     "Your image has no ambient term; add ka·Ia once at every hit, in shadow or not.",
     .edit = scale_ambient, .argument = 0},
    {"missing_specular",
     "Your image has no highlights; add the specular term for each light that reaches the surface.",
     .edit = scale_highlights, .argument = 0},
    {"missing_shadows",
     "Your image has no shadows; send a ray to each light, and leave that light out if something "
     "lies in between.",
     .edit = set_shadows, .argument = false},
    {"missing_reflection",
     "Your image has no mirror reflections; trace a ray along D − 2(D·N)N and add its colour times "
     "kr.",
     .edit = edit_materials, .argument = TO_MATTE},
    {"missing_refraction",
     "Your transparent objects are opaque; trace a refracted ray by Snell's law and add its colour "
     "times kt.",
     .edit = edit_materials, .argument = TO_OPAQUE},
    {"missing_refraction",
     "Rays go straight through your transparent objects; bend them by Snell's law, on the way in "
     "and on the way out.",
     .edit = edit_materials, .argument = TO_AIRY},
    {"missing_attenuation",
     "Your lights do not fade with distance; multiply each by 1/(c + l·d + q·d²).",
     .edit = drop_attenuation},
    {"missing_light",
     "adds nothing to your image; check that it is read, and summed with the rest.",
     .edit = drop_light, .each_light = true},
    {"missing_light", "Only the first light shows in your image; sum over all of them.",
     .edit = keep_one_light, .argument = false},
    {"missing_light",
     "Only the last light shows in your image; add each light's term to the sum "
     "(+=, not =).",
     .edit = keep_one_light, .argument = true},
    {"fov_axis", "Your field of view spans the image's width, but this scene's spans its height.",
     .edit = set_fov_axis, .argument = true},
    {"fov_axis", "Your field of view spans the image's height, but this scene's spans its width.",
     .edit = set_fov_axis, .argument = false},
    {"fov_half_angle",
     "Your view is twice the angle that it should be; fov is the whole angle, so use tan(fov/2).",
     .edit = scale_fov, .argument = 2},
    {"fov_half_angle", "Your view is half the angle that it should be; halve fov only once.",
     .edit = scale_fov, .argument = 0.5},
    {"fov_half_angle",
     "Your view plane is half its size; it runs from −tan(fov/2) to +tan(fov/2), not from −½ to "
     "+½ of that.",
     .edit = scale_view_plane, .argument = 0.5},
    {"fov_half_angle",
     "Your view plane is twice its size; it runs from −tan(fov/2) to +tan(fov/2).",
     .edit = scale_view_plane, .argument = 2},
    {"depth_off_by_one",
     "Your rays stop one bounce too early; check how you count the camera ray "
     "against the depth limit.",
     .edit = add_depth, .argument = -1},
    {"depth_off_by_one",
     "Your rays bounce once too often; check how you count the camera ray "
     "against the depth limit.",
     .edit = add_depth, .argument = 1},
    {"overflow_not_clamped",
     "Your brightest colours wrap around to dark ones; clamp each channel to 1 before making it a "
     "byte.",
     .edit = set_ray_clamp, .argument = false, .faults = FAULT_WRAP_OVERFLOW},
    {"normals_not_inverse_transposed",
     "Your unevenly scaled objects are lit wrongly; transform normals by the inverse transpose of "
     "the matrix, then normalise them.",
     .faults = FAULT_NAIVE_NORMALS},
    {"anti_aliased",
     "Your image is anti-aliased, and this scene has too much detail finer than a pixel to allow "
     "for that; send one ray through the centre of each pixel.",
     .edit = supersample, .argument = 9},
    {"shadow_acne", ACNE, .faults = FAULT_NO_SHADOW_OFFSET},
    {"shadow_acne", ACNE, .edit = scale_direct_light, .argument = 0, .speckles = true},
};

const size_t hypothesis_count = COUNT_OF(hypotheses);
