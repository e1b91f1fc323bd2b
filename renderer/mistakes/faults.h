/* Wrong formulas, which only the kernel that is built with FAULTY can trace; see formulas.h. */
#pragma once

#include <stdint.h>

#include "renderer/base/float3.h"

#define FORMULA(bit) (UINT64_C(1) << (bit))

/* The shadow ray. */
#define SHADOW_FROM_SURFACE FORMULA(0)
#define SHADOW_ALONG_NORMAL FORMULA(1) /* starts shadow_offset along N */
#define SHADOW_MOVED_ASIDE FORMULA(2)  /* likewise, but parallel to the ray from P */
#define SHADOW_ALONG_RAY FORMULA(3)
#define SHADOW_ENDLESS FORMULA(4)
#define SHADOW_TO_SQUARE FORMULA(5)
#define SHADOW_TO_HIT FORMULA(6)
#define SHADOW_AGAINST_AXIS FORMULA(7)
#define SHADOW_SKIPS_SELF FORMULA(8)
#define SHADOW_CARRIES_OVER FORMULA(9)
#define SHADOW_DARKENS_AMBIENT FORMULA(10)
/* The light that arrives. */
#define ATTENUATION_MULTIPLIES FORMULA(11)
#define SPOT_BY_COSINES FORMULA(12)
#define SPOT_LINEAR FORMULA(13)
#define SPOT_BACKWARDS FORMULA(14)
/* The diffuse term and the highlight. */
#define LIT_FROM_BEHIND FORMULA(15)
#define DIFFUSE_NEGATIVE FORMULA(16)
#define DIFFUSE_ABSOLUTE FORMULA(17)
#define DIFFUSE_LONG_L FORMULA(18) /* L has the length that the scene gave it */
#define HIGHLIGHT_NEGATIVE FORMULA(19)
#define HIGHLIGHT_LONG_L FORMULA(20)
#define HALFWAY_LONG_L FORMULA(21) /* L reaches the light */
#define HALFWAY_LONG_V FORMULA(22)
#define HALFWAY_NOT_UNIT FORMULA(23)
#define VIEW_REVERSED FORMULA(24)
#define NORMAL_NOT_UNIT FORMULA(25)
/* Reflections. */
#define VIEW_FROM_CAMERA FORMULA(26)
#define VIEW_REVERSED_LATER FORMULA(27)
#define REFLECTION_ALONG_NORMAL FORMULA(28) /* starts reflection_offset along N */
#define REFLECTION_ALONG_RAY FORMULA(29)
#define REFLECTION_HITS_SELF FORMULA(30) /* at `level` */
#define REFLECTION_FOR_EACH_LIT FORMULA(31)
/* Pictures of normals. */
#define NORMALS_ON_BACKGROUND FORMULA(32)
#define NORMALS_ABSOLUTE FORMULA(33)
#define NORMALS_UNSCALED FORMULA(34)
/* Set where the world holds something that only that kernel reads. */
#define FAULTY_WORLD FORMULA(35)

/* N becomes then·unit(of_normal·N + of_point(P)). */
typedef struct {
    Affine of_normal, of_point, then;
} NormalMap;

typedef struct {
    uint64_t formulas;
    float shadow_offset, reflection_offset;
    uint32_t blocked;         /* a bit for each light that is always in shadow at `level` */
    int level;                /* 0 for every level */
    const NormalMap *normals; /* NULL, or one for each primitive */
} Faults;
