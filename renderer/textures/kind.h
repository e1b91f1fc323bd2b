/* What is known of a texture before any ray is traced. */
#pragma once

#include "renderer/scene/field.h"

typedef struct {
    const Field *fields;
    Rgb (*plain)(const Texture *texture);     /* its colour when textures are switched off */
    Rgb (*brightest)(const Texture *texture); /* that it can be */
} TextureKind;

const TextureKind *texture_kind(TextureType type);
