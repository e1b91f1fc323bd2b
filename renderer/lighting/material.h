/* Materials and textures in the form that the kernel reads. */
#pragma once

#include "renderer/base/float3.h"
#include "renderer/image/image.h"
#include "renderer/scene/types.h"

typedef struct {
    const Texture *source;

    /* For one that reads an image. */
    const Image *image;
    const float *decoded; /* the light that each of the 256 stored values stands for */
    float repeat[2];
    Filter filter;
    float blend;
    Float3 base;    /* already times 1 − blend */
    bool is_tinted; /* a deliberate fault: texels are multiplied by the texture's base */
} CompiledTexture;

typedef struct {
    Float3 color;
    const CompiledTexture *texture; /* if set, in place of the colour */
} CompiledChannel;

typedef enum {
    CHANNEL_OD,
    CHANNEL_KA,
    CHANNEL_KD,
    CHANNEL_KS,
    CHANNEL_EMISSION,
    CHANNEL_COUNT
} ChannelName;

/* What a material has, so that a packet can skip what none of its lanes needs. */
enum {
    HAS_TEXTURE = 1 << 0,
    HAS_IMAGE = 1 << 1,
    HAS_EMISSION = 1 << 2,
    HAS_REFLECT = 1 << 3,
    HAS_TRANSMIT = 1 << 4,
    HAS_ABSORPTION = 1 << 5,
};

typedef struct {
    CompiledChannel channels[CHANNEL_COUNT];
    Float3 kr, kt, absorption;
    float shininess, alpha, ior;
    Model model; /* Lambert, if its glossy lobe is black */
    bool is_beckmann, fresnel, two_sided;
    unsigned has;
    const Material *source;
} CompiledMaterial;

/* Finds a texture's image, which must outlive the compiled material. */
typedef const Image *ImageFinder(void *context, const Source *source, Error *error);

typedef struct {
    const RenderSettings *settings;
    Arena *arena;
    ImageFinder *find_image;
    void *context;
    Encoding encoding; /* of the table below, which the next image is likely to share */
    float *decoded;
} MaterialCompiler;

bool material_compile(MaterialCompiler *compiler, const Material *m, CompiledMaterial *material,
                      Error *error);

static inline Float3 float3_of_rgb(Rgb c, double factor)
{
    return float3_of((Vector){c.r * factor, c.g * factor, c.b * factor});
}
