/* Materials and textures in the form that the kernel reads. */
#pragma once

#include "renderer/base/float3.h"
#include "renderer/image/image.h"
#include "renderer/scene/types.h"

typedef struct {
    TextureType type;
    Float3 colors[2];
    float size;
    const Image *image;
    const float *decoded; /* the light that each of the 256 stored values stands for */
    float repeat[2];
    Filter filter;
    float blend;
    Float3 base; /* already times 1 − blend */
    const Texture *texture;
    bool is_tinted; /* a deliberate fault: texels are multiplied by the texture's base */
} Pattern;

typedef struct {
    Float3 color;
    const Pattern *pattern; /* if set, in place of the colour */
} Coat;

typedef enum { COAT_OD, COAT_KA, COAT_KD, COAT_KS, COAT_EMISSION, COAT_COUNT } CoatName;

/* What a material has, so that a packet can skip what none of its lanes needs. */
enum {
    HAS_PATTERN = 1 << 0,
    HAS_IMAGE = 1 << 1,
    HAS_EMISSION = 1 << 2,
    HAS_REFLECT = 1 << 3,
    HAS_TRANSMIT = 1 << 4,
    HAS_ABSORPTION = 1 << 5,
};

typedef enum { GLOSS_NONE, GLOSS_PHONG, GLOSS_BLINN, GLOSS_GGX, GLOSS_BECKMANN } Gloss;

typedef struct {
    Coat coats[COAT_COUNT];
    Float3 kr, kt, absorption;
    float shininess, alpha, ior;
    Gloss gloss;
    bool fresnel, two_sided;
    unsigned has;
    const Material *material;
} Finish;

/* Finds a texture's image, which must outlive the finish. */
typedef const Image *ImageFinder(void *context, const Source *source, Error *error);

typedef struct {
    const RenderSettings *settings;
    Arena *arena;
    ImageFinder *find_image;
    void *context;
    Encoding encoding; /* of the table below, which the next image is likely to share */
    float *decoded;
} FinishMaker;

bool finish_make(FinishMaker *maker, const Material *material, Finish *finish, Error *error);

static inline Float3 float3_of_rgb(Rgb c, double factor)
{
    return float3_of((Vector){c.r * factor, c.g * factor, c.b * factor});
}
