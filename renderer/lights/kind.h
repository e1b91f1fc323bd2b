/* What is known of a kind of light before any ray is traced. */
#pragma once

#include "renderer/lights/lamp.h"
#include "renderer/scene/field.h"

typedef struct {
    const Field *fields; /* those of slot 1 come after `color` and `intensity` */
    bool (*check)(Reader *reader, const Light *light); /* may be NULL */
    /* Completes an area light's lamp, with its `reach`; false if memory runs out. NULL otherwise.
     */
    bool (*compile)(const Light *light, Vector origin, Arena *arena, Lamp *lamp);
} LightKind;

const LightKind *light_kind(LightType type);
