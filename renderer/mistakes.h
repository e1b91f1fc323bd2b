/* The mistakes that students make in a ray tracer, and renders that make them on purpose. Each
 * mistake is one row in mistakes/table.c. Any number of threads may call these at once. */
#pragma once

#include "renderer/render.h"
#include "renderer/scene/types.h"

/* The part of a program that a mistake lies in. Each part works with what those before it found. */
typedef enum {
    STAGE_FILE, /* after rendering: needs no scene */
    STAGE_OUTLINE,
    STAGE_SHADOWS,
    STAGE_SHADING,
    STAGE_RECURSION,
} Stage;

/* What the argument of a row stands for, if a diagnosis has to find it. */
typedef enum {
    UNKNOWN_NONE,
    UNKNOWN_LIGHT,  /* an index into the scene's lights */
    UNKNOWN_OBJECT, /* a Sighting's primitive */
    UNKNOWN_SHAPE,  /* an ObjectType */
    UNKNOWN_COUNT,  /* of primitives */
    UNKNOWN_DEPTH,  /* a max_depth, two or more from the scene's */
    UNKNOWN_SHIFT,  /* see mistake_shift */
    UNKNOWN_LENGTH,
    UNKNOWN_FACTOR,
    /* Rounding decides, pixel by pixel, whether and how the mistake shows. The argument numbers
     * the ways; past the last one, the scene has no room for the mistake. */
    UNKNOWN_SPECKLES,
} Unknown;

/* What STAGE_FILE does to the finished image. */
typedef enum {
    DISTORT_NONE,
    DISTORT_FLIP_ROWS,
    DISTORT_FLIP_COLUMNS,
    DISTORT_CHANNELS, /* the argument's digits are the sources of red, green and blue, from 1 */
    DISTORT_ENCODE,   /* the argument is an Encoding */
    DISTORT_DECODE,
} Distort;

typedef struct Variant Variant;
/* Gives an object's matrix, from that of the groups around it. */
typedef Matrix Placing(const Object *object, const Matrix *parent);

/* A row of the table. Rows with one code are ways to make one mistake. */
typedef struct {
    const char *code;
    Stage stage;
    const char *message; /* "{}" stands for the unknown */
    Distort distort;
    Unknown unknown;
    double argument; /* if there is no unknown */
    void (*edit)(Variant *variant, double argument);
    Placing *place;
    uint64_t formulas; /* see mistakes/faults.h */
    size_t part;       /* rows with one code go together only if they differ in this */
} Hypothesis;

static inline bool hypothesis_flips(const Hypothesis *h)
{
    return h->distort == DISTORT_FLIP_ROWS || h->distort == DISTORT_FLIP_COLUMNS;
}

enum { MOST_HYPOTHESES = 192 };

/* Where two fit equally well, the earlier is named first. */
extern const Hypothesis hypotheses[];
extern const size_t hypothesis_count;

typedef struct {
    const Hypothesis *hypothesis;
    double argument;
} Mistake;

enum { MOST_MISTAKES = 6 };

/* Mistakes made together, in the table's order. */
typedef struct {
    Mistake items[MOST_MISTAKES];
    size_t count;
} Mistakes;

/* The shifts are the places of a grid, in half pixels, from −1 to 1 pixel each way. */
enum { SHIFT_SIDE = 5, SHIFT_COUNT = SHIFT_SIDE * SHIFT_SIDE };

/* How far the picture moves to the right (axis 0) or down (axis 1), in pixels. */
static inline double mistake_shift(double argument, int axis)
{
    return 0.5 * (axis ? (int)argument / SHIFT_SIDE : (int)argument % SHIFT_SIDE) - 1;
}

/* One part of the image. {0} is the whole; PASS_OBJECT is a ray through each pixel's centre. */
typedef struct {
    Pass pass;
    size_t light; /* if not 0, only this light shines; the first is 1 */
    bool is_unshadowed;
} Term;

/* A render with these mistakes, as OUTPUT_PIXELS, which shares the geometry of `base` and must not
 * outlive it. It leaves STAGE_FILE to the caller. Gives NULL, with ERROR_NOT_FOUND if the scene
 * has no room for one of the mistakes. */
Render *render_vary(Render *base, const Mistakes *mistakes, Term term, const Runner *runner,
                    Error *error);

typedef struct {
    int x, y;
} Spot;

/* What a pixel shows. All but its colour come from its last sample. */
typedef struct {
    uint8_t color[4];     /* as stored */
    float light[3];       /* linear, after exposure */
    int32_t primitive;    /* −1 for none */
    uint32_t facing, lit; /* a bit for each of the first 32 lights: it faces it; and sees it */
    bool is_textured, spawns_rays;
} Sighting;

/* Traces single pixels of what render_vary gave. */
bool render_spots(Render *variant, const Spot *spots, size_t count, const Runner *runner,
                  Sighting *sightings, Error *error);

size_t render_primitive_count(const Render *render);
const Object *render_primitive_object(const Render *render, int32_t primitive);
