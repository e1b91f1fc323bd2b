/* The parts of a scene that there is one of: render, image, camera and fog. */
#include <float.h>

#include "renderer/integrators/kind.h"
#include "renderer/scene/field.h"

/* Reads a caller's override as if the scene had said it. */
static bool override(Reader *reader, const Field *field, json_t *value, void *out)
{
    bool ok = value ? field_read(reader, field, value, out)
                    : reader_fail(reader, field->name, "the override is not readable text");
    json_decref(value);
    return ok;
}

static const Field occlusion_fields[] = {
    {FIELD(Occlusion, samples, integer, "rays that look for open sky"), SAMPLE_COUNT,
     .preset = {OCCLUSION_SAMPLES}, .slider = {1, 128}},
    {FIELD(Occlusion, distance, number, "nothing farther away occludes; by default, unlimited"),
     .flags = OPTIONAL | POSITIVE, .slider = {0.1, 10}},
};

const Record occlusion_record = {RECORD(Occlusion, "ambient_occlusion", occlusion_fields)};

static const char *const integrators[INTEGRATOR_COUNT + 1] = {INTEGRATORS(KIND_NAME)};
static const char *const passes[] = {
    "color",    "emission", "ambient", "diffuse", "specular", "reflection", "refraction", "direct",
    "indirect", "normal",   "depth",   "albedo",  "object",   "shadow",     "occlusion",  NULL};

enum { WHITTED = ONLY(INTEGRATOR_WHITTED) };

#define FEATURE .flags = RARELY_OFF, .preset = {true}

static const Field render_fields[] = {
    {FIELD(RenderSettings, integrator, choice, "the textbook ray tracer, or global light"),
     .choices = integrators},
    {FIELD(RenderSettings, pass, choice, "the whole colour, one of its terms, or data"),
     .choices = passes},
    {FIELD(RenderSettings, max_depth, integer, "levels of rays; by default 5, or 16 for path"),
     .flags = DERIVED | POSITIVE | AT_MOST, .most = MOST_DEPTH, .limit = &default_limits.max_depth,
     .slider = {1, 16}},
    {FIELD(RenderSettings, min_weight, number, "rays that weigh no more than this are not traced"),
     .only = WHITTED, .flags = NOT_NEGATIVE, .preset = {0.001}, .slider = {0, 0.5}},
    {FIELD(RenderSettings, shadows, boolean, "whether anything blocks the lights"), .symbol = "T",
     .preset = {true}},
    {FIELD(RenderSettings, reflections, boolean, "off: every reflect counts as 0"), FEATURE},
    {FIELD(RenderSettings, refractions, boolean, "off: every transmit counts as 0"), FEATURE},
    {FIELD(RenderSettings, textures, boolean, "off: a texture is its base, or its first colour"),
     FEATURE},
    {FIELD(RenderSettings, positional_lights, boolean, "off: only directional lights shine"),
     FEATURE},
    {FIELD(RenderSettings, clamp_rays, boolean, "cut every ray's colour to 1")},
    {FIELD(RenderSettings, local_viewer, boolean, "off: V is the same everywhere, as in OpenGL"),
     .only = WHITTED, .preset = {true}},
    {FIELD(RenderSettings, ambient_occlusion, optional_record, "darkens ambient light in corners"),
     .symbol = "A", .only = WHITTED, .flags = OPTIONAL, .record = &occlusion_record},
    {FIELD(RenderSettings, seed, integer, "picks the random numbers"), .slider = {0, 100}},
};

static bool refuse_pass(Reader *reader, const RenderSettings *render)
{
    char own[ERROR_DETAIL_SIZE] = "none";
    Integrator owner = 0;
    while ((int)owner + 1 < INTEGRATOR_COUNT &&
           !(integrator_kind(owner)->passes & PASS_BIT(render->pass)))
        owner++;
    size_t length = 0;
    for (unsigned left = integrator_kind(render->integrator)->passes; left; left &= left - 1)
        length += (size_t)snprintf(own + length, sizeof own - length, "%s%s",
                                   !length             ? ""
                                   : left & (left - 1) ? ", "
                                                       : " and ",
                                   passes[__builtin_ctz(left)]);
    return reader_fail(reader, "pass", "\"%s\" is a part of the %s integrator; this one has %s",
                       passes[render->pass], integrators[owner], own);
}

static bool render_finish(Reader *reader, json_t *value, void *out)
{
    RenderSettings *render = out;
    const IntegratorKind *kind = integrator_kind(render->integrator);
    if (!json_object_get(value, "max_depth"))
        render->max_depth =
            (long)fmin((double)kind->max_depth, (double)reader->scene->limits.max_depth);
    const char *pass = reader->options->pass;
    if (pass && !override(reader, &render_fields[1], json_string(pass), out))
        return false;
    return render->pass == PASS_COLOR || pass_is_data(render->pass) ||
           kind->passes & PASS_BIT(render->pass) || refuse_pass(reader, render);
}

const char *integrator_name(Integrator integrator)
{
    return integrators[integrator];
}

const Record render_record = {RECORD(RenderSettings, "render", render_fields),
                              .variants = VARIANTS_LENIENT, .finish = render_finish};

const char *pass_name(Pass pass)
{
    return passes[pass];
}

static const char *const tonemaps[] = {"clamp", "reinhard", "aces", NULL};

#define IMAGE_SIDE \
    .flags = POSITIVE | AT_MOST, .most = MOST_IMAGE_SIDE, .limit = &default_limits.image_side

static const Field image_fields[] = {
    {FIELD(ImageSettings, width, integer, "pixels across"), IMAGE_SIDE, .preset = {800},
     .slider = {64, 3840}},
    {FIELD(ImageSettings, height, integer, "pixels down"), IMAGE_SIDE, .preset = {600},
     .slider = {64, 2160}},
    {FIELD(ImageSettings, samples, integer, "camera rays for each pixel"), SAMPLE_COUNT,
     .preset = {1}, .slider = {1, 256}},
    {FIELD(ImageSettings, exposure, number, "a factor on every pixel"), .flags = NOT_NEGATIVE,
     .preset = {1}, .slider = {0, 4}},
    {FIELD(ImageSettings, tonemap, choice, "how values above 1 are brought in"),
     .choices = tonemaps},
    {FIELD(ImageSettings, encoding, encoding, "linear, srgb or a gamma; by default srgb for path"),
     .flags = DERIVED},
    {FIELD(ImageSettings, bits, integer, "8 or 16 for each channel"),
     .flags = EITHER_END | AT_LEAST | AT_MOST, .least = 8, .most = 16, .preset = {8}},
    {FIELD(ImageSettings, transparent, boolean, "alpha is the share of camera rays that hit")},
};

static bool override_image(Reader *reader, ImageSettings *image)
{
    const SceneOptions *options = reader->options;
    double aspect = (double)image->width / (double)image->height;
    long wanted[] = {options->width, options->height, options->samples};
    if (options->width && !options->height)
        wanted[1] = lround(fmax(1, options->width / aspect));
    if (options->height && !options->width)
        wanted[0] = lround(fmax(1, options->height * aspect));
    for (size_t i = 0; i < COUNT_OF(wanted); i++)
        if (wanted[i] && !override(reader, &image_fields[i], json_integer(wanted[i]), image))
            return false;
    return true;
}

static bool image_finish(Reader *reader, json_t *value, void *out)
{
    ImageSettings *image = out;
    const Scene *scene = reader->scene;
    if (!json_object_get(value, "encoding"))
        image->encoding = integrator_kind(scene->render.integrator)->encoding;
    if (!override_image(reader, image))
        return false;
    return (size_t)(image->width * image->height) <= scene->limits.image_pixels ||
           reader_refuse(reader, NULL, "%ld×%ld is past the limit of %zu pixels", image->width,
                         image->height, scene->limits.image_pixels);
}

const Record image_record = {RECORD(ImageSettings, "image", image_fields), .finish = image_finish};

static const char *const camera_types[] = {"perspective", "orthographic", NULL};
static const char *const fov_axes[] = {"vertical", "horizontal", NULL};

enum { PERSPECTIVE = ONLY(CAMERA_PERSPECTIVE), ORTHOGRAPHIC = ONLY(CAMERA_ORTHOGRAPHIC) };

static const Field camera_fields[] = {
    {FIELD(Camera, type, choice, "rays from one point, or parallel"), .choices = camera_types},
    {FIELD(Camera, position, vector, "where the eye is"), .preset = {0, 0, 5}},
    {FIELD(Camera, look_at, vector, "the point in the middle of the image")},
    {FIELD(Camera, up, direction, "the way that is up in the image"), .preset = {0, 1, 0}},
    {FIELD(Camera, fov, number, "the whole angle of view, in degrees"), .only = PERSPECTIVE,
     .flags = POSITIVE | BELOW, .most = 180, .preset = {45}, .slider = {10, 120}},
    {FIELD(Camera, fov_axis, choice, "the side of the image that fov spans"), .only = PERSPECTIVE,
     .choices = fov_axes},
    {FIELD(Camera, height, number, "the height of the view, in scene units"), .only = ORTHOGRAPHIC,
     .flags = POSITIVE, .preset = {2}, .slider = {0.5, 20}},
    {FIELD(Camera, aperture, number, "the lens's radius: larger blurs more"), .flags = NOT_NEGATIVE,
     .slider = {0, 0.5}},
    {FIELD(Camera, focus_distance, number, "the depth that is sharp; by default, look_at's"),
     .flags = DERIVED | POSITIVE, .slider = {0.5, 20}},
};

static bool camera_finish(Reader *reader, json_t *value, void *out)
{
    Camera *camera = out;
    Vector forward = vector_sub(camera->look_at, camera->position);
    if (!(vector_length(forward) > 0))
        return reader_fail(reader, "look_at", "must differ from \"position\"");
    if (!json_object_get(value, "focus_distance"))
        camera->focus_distance = fmin(vector_length(forward), FLT_MAX);
    if (!vector_is_parallel(forward, camera->up))
        return true;
    camera->up = (Vector){0, 0, -1};
    return !json_object_get(value, "up") ||
           reader_fail(reader, "up", "is parallel to the view; turn it, or leave it out");
}

const Record camera_record = {RECORD(Camera, "camera", camera_fields), .variants = VARIANTS_LENIENT,
                              .finish = camera_finish};

static const char *const fog_types[] = {"linear", "exponential", NULL};

enum { LINEAR = ONLY(FOG_LINEAR), EXPONENTIAL = ONLY(FOG_EXPONENTIAL) };

static const Field fog_fields[] = {
    {FIELD(Fog, type, choice, "how it thickens with depth"), .choices = fog_types},
    {FIELD(Fog, color, color, "the colour that things fade to")},
    {FIELD(Fog, near, number, "the depth where it starts"), .only = LINEAR, .flags = REQUIRED,
     .slider = {0, 30}},
    {FIELD(Fog, far, number, "the depth where it is thickest"), .only = LINEAR, .flags = REQUIRED,
     .slider = {0, 60}},
    {FIELD(Fog, near_scale, number, "the share of a colour that is left at near"), .symbol = "s",
     .only = LINEAR, .flags = NOT_NEGATIVE, .preset = {1}, .slider = {0, 1}},
    {FIELD(Fog, far_scale, number, "the share of a colour that is left at far"), .symbol = "s",
     .only = LINEAR, .flags = NOT_NEGATIVE, .slider = {0, 1}},
    {FIELD(Fog, density, number, "exp(−density·z) of a colour is left at depth z"),
     .only = EXPONENTIAL, .flags = REQUIRED | NOT_NEGATIVE, .slider = {0, 0.5}},
};

static bool fog_finish(Reader *reader, json_t *value, void *out)
{
    (void)value;
    const Fog *fog = out;
    return fog->type != FOG_LINEAR || fog->far > fog->near ||
           reader_fail(reader, "far", "must be more than \"near\"");
}

const Record fog_record = {RECORD(Fog, "fog", fog_fields), .variants = VARIANTS_STRICT,
                           .finish = fog_finish};
