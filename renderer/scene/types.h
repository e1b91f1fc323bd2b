/* A scene as it was written, with defaults filled in. docs/scene.md gives each field's meaning, and
 * the tables in *_fields.c its default and range. Everything lives in the scene's arena. */
#pragma once

#include "renderer/base/arena.h"
#include "renderer/base/matrix.h"
#include "renderer/bsdfs/list.h"
#include "renderer/integrators/list.h"
#include "renderer/lights/list.h"
#include "renderer/scene/scene.h"
#include "renderer/shapes/list.h"
#include "renderer/textures/list.h"

#define LIST_OF(Type) \
    struct {          \
        Type *items;  \
        size_t count; \
    }

typedef struct {
    double r, g, b;
} Rgb;

/* A gamma, or one of these two. */
typedef double Encoding;
#define ENCODING_LINEAR 1.0
#define ENCODING_SRGB (-1.0)

/* A mesh or an image named by `src`; objects that name the same one share it. */
typedef struct Source {
    const char *text;
    const char *pointer; /* its first mention */
    Digest digest;
    Buffer contents; /* empty for "asset:", which is fetched only if it is not in the cache */
    bool is_stored, is_path;
    size_t index;
    struct Source *next;
} Source;

#define TEXTURE_CONSTANT(number, NAME, name) TEXTURE_##NAME = (number),
typedef enum { TEXTURES(TEXTURE_CONSTANT) } TextureType;

typedef enum { FILTER_BILINEAR, FILTER_NEAREST } Filter;

typedef struct {
    TextureType type;
    _Alignas(double) unsigned char own[OWN_BYTES];

    /* For a kind that reads an image file. */
    const Source *src;
    double repeat[2];
    Filter filter;
    Encoding encoding;
    double blend;
    Rgb base;
} Texture;

typedef struct {
    Rgb color;
    const Texture *texture; /* if set, in place of the colour */
} Channel;

#define MODEL_CONSTANT(number, NAME, name) MODEL_##NAME = (number),
typedef enum { MODELS(MODEL_CONSTANT, MODEL_CONSTANT) } Model;

enum { MODEL_COUNT = KIND_COUNT(MODELS(KIND_MARK, KIND_MARK)) };

typedef enum { DISTRIBUTION_GGX, DISTRIBUTION_BECKMANN } Distribution;

typedef struct {
    Model model;
    Channel color, ambient, diffuse, specular, emission;
    double shininess, roughness;
    Distribution distribution;
    Rgb reflect, transmit, absorption;
    double ior;
    bool fresnel, two_sided;

    const char *key; /* its name in the scene's `materials`; NULL if written in place */
    size_t index;    /* among all the scene's materials, named or not */
} Material;

typedef struct {
    const char *name;
    const Material *material;
} NamedMaterial;

typedef LIST_OF(NamedMaterial) Materials; /* sorted by name */
typedef LIST_OF(Vector) Points;

typedef struct {
    uint32_t *sizes;   /* corners of each face */
    uint32_t *corners; /* all the faces' vertex numbers, end to end */
    size_t count, corner_count;
} Faces;

typedef struct {
    Vector axis;
    double angle;
} Rotation;

typedef enum { STEP_TRANSLATE, STEP_SCALE, STEP_ROTATE, STEP_MATRIX } StepType;

typedef struct {
    StepType type;
    union {
        Vector translate, scale;
        Rotation rotate;
        Matrix matrix;
    };
} Step;

#define OBJECT_CONSTANT(number, NAME, name) OBJECT_##NAME = (number),
typedef enum {
    OBJECT_TRIANGLE = 7,
    OBJECT_MESH = 8,
    OBJECT_GROUP = 9,
    SHAPES(OBJECT_CONSTANT, OBJECT_CONSTANT)
} ObjectType;

enum { OBJECT_TYPE_COUNT = 3 + KIND_COUNT(SHAPES(KIND_MARK, KIND_MARK)) };

typedef enum { SHADING_AUTO, SHADING_FLAT, SHADING_GOURAUD, SHADING_SMOOTH } Shading;

typedef struct Object Object;
typedef LIST_OF(Object) Objects;

struct Object {
    ObjectType type;
    Shading shading;
    bool shadows;
    long segments; /* if not 0, a sphere is made of triangles */
    const char *name;
    const Material *material; /* its own; see object_material */
    const Object *group;
    LIST_OF(Step) transform;
    union {
        _Alignas(double) unsigned char own[OWN_BYTES]; /* a shape's */
        struct {
            const Source *src;
            Points vertices, normals, uvs; /* a uv's z is 0 */
            Faces faces;
            Materials materials;
        };
        Objects children;
    };
};

typedef struct {
    double constant, linear, quadratic;
    bool clamp;
} Attenuation;

#define LIGHT_CONSTANT(number, NAME, name) LIGHT_##NAME = (number),
typedef enum { LIGHTS(LIGHT_CONSTANT, LIGHT_CONSTANT) } LightType;

typedef struct {
    LightType type;
    const char *name;
    Rgb color, ambient, diffuse, specular;
    double intensity;
    bool shadows;
    Vector position, direction, u, v, normal;
    Points vertices;
    double angle, exponent, penumbra, radius;
    long samples;
    Attenuation attenuation;
} Light;

typedef enum { CAMERA_PERSPECTIVE, CAMERA_ORTHOGRAPHIC } CameraType;
typedef enum { FOV_VERTICAL, FOV_HORIZONTAL } FovAxis;

typedef struct {
    CameraType type;
    Vector position, look_at, up;
    double fov, height, aperture, focus_distance;
    FovAxis fov_axis;
} Camera;

typedef enum { TONEMAP_CLAMP, TONEMAP_REINHARD, TONEMAP_ACES } Tonemap;

typedef struct {
    long width, height, samples, bits;
    double exposure;
    Tonemap tonemap;
    Encoding encoding;
    bool transparent;
} ImageSettings;

typedef enum { FOG_LINEAR, FOG_EXPONENTIAL } FogType;

typedef struct {
    FogType type;
    Rgb color;
    double near, far, near_scale, far_scale, density;
} Fog;

typedef struct {
    long samples;
    double distance; /* 0: unlimited */
} Occlusion;

enum { OCCLUSION_SAMPLES = 32 };

#define INTEGRATOR_CONSTANT(number, NAME, name) INTEGRATOR_##NAME = (number),
typedef enum { INTEGRATORS(INTEGRATOR_CONSTANT) } Integrator;

enum { INTEGRATOR_COUNT = KIND_COUNT(INTEGRATORS(KIND_MARK)) };

typedef enum {
    PASS_COLOR,
    PASS_EMISSION, /* the Whitted integrator's parts */
    PASS_AMBIENT,
    PASS_DIFFUSE,
    PASS_SPECULAR,
    PASS_REFLECTION,
    PASS_REFRACTION,
    PASS_DIRECT, /* the path integrator's */
    PASS_INDIRECT,
    PASS_NORMAL, /* data */
    PASS_DEPTH,
    PASS_ALBEDO,
    PASS_OBJECT,
    PASS_SHADOW,
    PASS_OCCLUSION,
} Pass;

typedef struct {
    Integrator integrator;
    long max_depth, seed;
    double min_weight;
    bool shadows, reflections, refractions, textures, positional_lights, clamp_rays, local_viewer;
    const Occlusion *ambient_occlusion;
    Pass pass;
} RenderSettings;

struct Scene {
    long version;
    const char *name, *description, *schema, *converted_from, *caveat;
    RenderSettings render;
    ImageSettings image;
    Camera camera;
    Rgb background, ambient;
    const Fog *fog;
    LIST_OF(Light) lights;
    Materials materials;
    Objects objects;

    /* Gathered while reading. */
    const Material *default_material;
    Source *sources;
    size_t source_count, material_count, object_count;
    size_t triangle_count; /* of meshes that the scene itself spells out */
    json_t *warnings;
    Limits limits;
    Arena arena;
};

static inline double rgb_largest(Rgb c)
{
    return fmax(c.r, fmax(c.g, c.b));
}

#define PASS_BIT(pass) (1u << (pass))

static inline bool pass_is_data(Pass pass)
{
    return PASS_BIT(pass) &
           (PASS_BIT(PASS_NORMAL) | PASS_BIT(PASS_DEPTH) | PASS_BIT(PASS_ALBEDO) |
            PASS_BIT(PASS_OBJECT) | PASS_BIT(PASS_SHADOW) | PASS_BIT(PASS_OCCLUSION));
}

/* A sphere with `segments` has this many bands of latitude. */
static inline long sphere_rings(long segments)
{
    return (segments + 1) / 2;
}

/* A stored value from 0 to 1, as light. */
double encoding_decode(Encoding encoding, double stored);

Matrix step_matrix(const Step *step);

/* Its own material, else its nearest group's, else NULL. */
const Material *object_material(const Object *object);
/* Likewise for its name. */
const char *object_name(const Object *object);
void object_pointer(const Scene *scene, const Object *object, char pointer[ERROR_POINTER_SIZE]);
const char *object_type_name(ObjectType type);
const char *light_type_name(LightType type);
const char *integrator_name(Integrator integrator);
const char *model_name(Model model);
const char *pass_name(Pass pass);

const Material *materials_find(const Materials *materials, const char *name);
/* The most that its red, green or blue can be. */
double channel_largest(const Channel *channel);

/* Reads a material's name, or a material, that is not part of the scene. NULL gives the default. */
const Material *scene_read_material(const Scene *scene, json_t *value, Arena *arena, Error *error);
/* Reads [x, y, z] as a scene would. */
bool scene_read_vector(json_t *value, bool is_direction, Vector *vector, Error *error);

/* Adds {"pointer", "message"} to a list, unless the list is long already. */
void warnings_add(json_t *warnings, const char *pointer, const char *format, ...) PRINTF_LIKE(3);
