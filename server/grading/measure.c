#include "server/grading/measure.h"

#include "server/grading/outline.h"

enum { ENOUGH_SPOTS = 12, MOST_LIGHTS = 8 };

typedef struct {
    const Inquiry *inquiry;
    const Mistakes *mistakes;
    Sample sample;
    Prediction seen[MOST_PREDICTIONS];
    Where places[MOST_PREDICTIONS];
    Error *error;
} Study;

static bool trace(const Study *s, Term term, Prediction *seen)
{
    return predict_spots(s->inquiry, s->mistakes, term, s->sample.spots, s->sample.count, seen,
                         s->error);
}

static int brightness(const uint8_t *color)
{
    return color[0] + color[1] + color[2];
}

/* Where the reference reflects nothing, a reflection can only be at fault by adding light. */
static Where place_of(const Study *s, size_t i, bool has_highlight, bool has_reflection)
{
    const Sighting *seen = &s->seen[i].seen;
    bool is_too_bright =
        s->sample.is_bad[i] &&
        brightness(inquiry_found(s->inquiry, s->sample.spots[i])) > brightness(seen->color);
    if (seen->primitive < 0)
        return WHERE_OUTLINE;
    if (seen->spawns_rays && (has_reflection || is_too_bright))
        return WHERE_REFLECTIONS;
    if (seen->is_textured)
        return WHERE_TEXTURES;
    if (has_highlight)
        return WHERE_HIGHLIGHTS;
    return seen->facing & ~seen->lit ? WHERE_SHADOWS : WHERE_DIFFUSE;
}

/* A bad pixel that is right but for one light being on or off is a matter of shadows. */
static bool blame_shadows(Study *s)
{
    Prediction other[MOST_PREDICTIONS];
    size_t lights = s->inquiry->scene->lights.count;
    for (size_t light = 0; light <= lights && light <= MOST_LIGHTS; light++) {
        Mistakes mistakes = *s->mistakes;
        if (light < lights && !mistakes_add(&mistakes, mistake_without_light(light)))
            continue;
        if (!predict_spots(s->inquiry, &mistakes, (Term){.is_unshadowed = light == lights},
                           s->sample.spots, s->sample.count, other, s->error)) {
            if (s->error->kind != ERROR_NOT_FOUND)
                return false;
            continue;
        }
        for (size_t i = 0; i < s->sample.count; i++)
            if (s->sample.is_bad[i] && s->places[i] != WHERE_OUTLINE &&
                inquiry_agree(s->inquiry, other[i].seen.color,
                              inquiry_found(s->inquiry, s->sample.spots[i])))
                s->places[i] = WHERE_SHADOWS;
    }
    return true;
}

static bool sort_spots(Study *s)
{
    bool highlights[MOST_PREDICTIONS] = {0}, reflections[MOST_PREDICTIONS] = {0};
    if (!sample_find_term(s->inquiry, &s->sample, s->mistakes, PASS_SPECULAR, highlights,
                          s->error) ||
        !sample_find_reflections(s->inquiry, &s->sample, s->mistakes, reflections, s->error))
        return false;
    for (size_t i = 0; i < s->sample.count; i++)
        s->places[i] = place_of(s, i, highlights[i], reflections[i]);
    return !s->inquiry->scene->render.shadows || blame_shadows(s);
}

/* A stage that is mostly wrong spoils the later ones too, so the earliest such is to blame. */
static void find_place(const Study *s, Measurement *m)
{
    double all[WHERE_EVERYWHERE] = {0}, bad[WHERE_EVERYWHERE] = {0}, total = 0;
    size_t spots[WHERE_EVERYWHERE] = {0};
    for (size_t i = 0; i < s->sample.count; i++) {
        all[s->places[i]] += s->sample.weights[i];
        bad[s->places[i]] += s->sample.weights[i] * s->sample.is_bad[i];
        total += s->sample.weights[i] * s->sample.is_bad[i];
        spots[s->places[i]]++;
    }
    Where most = WHERE_OUTLINE;
    for (Where w = WHERE_REFLECTIONS; w > WHERE_OUTLINE; w--) {
        m->is_right[w] =
            spots[w] >= ENOUGH_SPOTS && bad[w] <= 0.01 * all[w] && bad[w] < 0.05 * total;
        most = bad[w] > bad[most] ? w : most;
        if (spots[w] >= ENOUGH_SPOTS && bad[w] >= 0.5 * all[w] && bad[w] >= 0.05 * total)
            m->where = w;
    }
    m->where = m->where == WHERE_UNKNOWN ? most : m->where;
}

static Where place_of_gains(const Gains *gains)
{
    Where where = WHERE_UNKNOWN;
    for (size_t i = 0; i < gains->count; i++) {
        Term term = gains->items[i].term;
        Where here = term.pass == PASS_COLOR && !term.light ? WHERE_EVERYWHERE
                     : term.pass == PASS_SPECULAR           ? WHERE_HIGHLIGHTS
                     : term.pass >= PASS_REFLECTION         ? WHERE_REFLECTIONS
                                                            : WHERE_DIFFUSE;
        where = here < where ? here : where;
    }
    return where;
}

/* With nothing but colours to go by. */
static Where place_by_colors(const Study *s)
{
    double bad = 0, on_background = 0, covered = 0;
    for (size_t i = 0; i < s->sample.count; i++) {
        const Inquiry *inquiry = s->inquiry;
        bool is_empty = inquiry_agree(inquiry, s->seen[i].seen.color, inquiry->background);
        bad += s->sample.weights[i] * s->sample.is_bad[i];
        on_background += s->sample.weights[i] * (s->sample.is_bad[i] && is_empty);
        covered += s->sample.weights[i] * !is_empty;
    }
    return on_background > 0.2 * bad ? WHERE_OUTLINE
           : bad > 0.5 * covered     ? WHERE_EVERYWHERE
                                     : WHERE_UNKNOWN;
}

static const Object *object_of(const Study *s, size_t i)
{
    int32_t primitive = s->seen[i].seen.primitive;
    return primitive < 0 ? NULL : render_primitive_object(s->inquiry->render, primitive);
}

/* The witness is the worst pixel of the object that has most, in the place to blame if any is. */
static void measure_size(const Study *s, Measurement *m)
{
    const Sample *sample = &s->sample;
    size_t bad = 0, most = 0;
    int worst = 0;
    for (size_t i = 0; i < sample->count; i++) {
        size_t votes = 0;
        if (!sample->is_bad[i])
            continue;
        const uint8_t *found = inquiry_found(s->inquiry, sample->spots[i]);
        int error = pixel_error(found, s->seen[i].seen.color);
        int rank = error + 256 * (s->places[i] == m->where) + 512 * sample->was_bad[i];
        for (size_t j = 0; j < sample->count; j++)
            votes += sample->is_bad[j] && object_of(s, j) == object_of(s, i);
        if (votes > most || (votes == most && rank > worst)) {
            most = votes;
            worst = rank;
            m->witness = sample->spots[i];
            m->primitive = s->seen[i].seen.primitive;
        }
        bad++;
        m->mean_error += error;
        m->darker_share += brightness(found) < brightness(s->seen[i].seen.color);
    }
    m->mean_error /= fmax(1, (double)bad);
    m->darker_share /= fmax(1, (double)bad);
    m->object_share = s->inquiry->scene ? (double)most / fmax(1, (double)bad) : 0;
}

/* Takes the sample, and tries an alignment unless the outlines are known to be right. */
static bool study_whole(Study *s, Measurement *m)
{
    Survey survey = {0};
    Confirmation c = {0};
    bool ok = !outlines_can_be_seen(s->inquiry) ||
              survey_make(s->inquiry, s->mistakes, &survey, s->error);
    m->is_right[WHERE_OUTLINE] = survey_is_right(&survey) && survey.unseen <= survey.near;
    m->is_mostly_unseen = !survey_is_suspect(&survey) && survey.unseen > 3 * survey.near;
    m->where = survey_is_suspect(&survey) ? WHERE_OUTLINE
               : m->is_mostly_unseen      ? WHERE_EVERYWHERE
                                          : WHERE_UNKNOWN;
    survey_free(&survey);
    if (ok && (ok = predict_image(s->inquiry, s->mistakes, &c, s->error))) {
        m->bad_share =
            (double)c.comparison.bad_pixels / (double)pixel_count(c.comparison.submission);
        sample_take(s->inquiry, &c.comparison, false, &s->sample);
        m->is_aligned = !m->is_right[WHERE_OUTLINE] &&
                        alignment_fit(s->inquiry, &c.comparison, &s->sample, &m->alignment);
        m->where = m->is_aligned ? WHERE_OUTLINE : m->where;
    }
    confirmation_free(&c);
    return ok;
}

static bool study_spots(Study *s, Measurement *m)
{
    if (!trace(s, (Term){0}, s->seen))
        return false;
    if (!m->is_aligned && !terms_fit(s->inquiry, &s->sample, s->mistakes, &m->gains, s->error))
        return false;
    if (m->where == WHERE_UNKNOWN && inquiry_has_terms(s->inquiry)) {
        if (!sort_spots(s))
            return false;
        find_place(s, m);
    }
    if (m->gains.count > 0)
        m->where = place_of_gains(&m->gains);
    if (m->where == WHERE_UNKNOWN)
        m->where = place_by_colors(s);
    for (Where w = WHERE_OUTLINE; w < WHERE_EVERYWHERE; w++)
        m->is_right[w] &= w != m->where && (w == WHERE_OUTLINE || m->where != WHERE_EVERYWHERE);
    measure_size(s, m);
    return true;
}

bool measure(const Inquiry *inquiry, const Mistakes *mistakes, Measurement *measurement,
             Error *error)
{
    Study study = {inquiry, mistakes, .error = error};
    *measurement = (Measurement){0};
    return study_whole(&study, measurement) && study_spots(&study, measurement);
}
