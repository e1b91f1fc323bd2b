/* The mistakes that a diagnosis can name: one row each, in hypotheses.c. */
#pragma once

#include "server/grading/expectation.h"

/* A row either distorts the finished image, or changes the render by an edit, faults or both. */
typedef struct {
    const char *code;
    const char *message;
    void (*distort)(Distortion *distortion, double argument);
    /* Edits scene_to_json's tree; false if the scene leaves no room for this mistake. */
    bool (*edit)(json_t *scene, double argument);
    double argument;
    unsigned faults;
    bool is_curve;   /* two curves together would blur each other into fitting too much */
    bool each_light; /* tried with each light's number as the argument */
    bool speckles;   /* the edit's effect shows in scattered pixels only, no matter which */
} Hypothesis;

/* Where two fit equally well, the earlier is named first. */
extern const Hypothesis hypotheses[];
extern const size_t hypothesis_count;

typedef struct {
    const Hypothesis *hypothesis;
    double argument;
} Mistake;

enum { MOST_MISTAKES = 2 };

/* Mistakes made together. */
typedef struct {
    Mistake items[MOST_MISTAKES];
    size_t count;
} Mistakes;
