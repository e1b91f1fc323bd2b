/* A file that is handed over while it is being traced. */
#include <string.h>

#include "server/work/pool.h"
#include "tests/support/dice.h"
#include "tests/support/scenes.h"
#include "tests/support/suite.h"

enum { BANDS = 12, FORMATS = 3 };

typedef struct {
    Scene *scene;
    Render *render;
    OutputFormat format;
    Buffer file;
    size_t pieces, room; /* the sink takes `room` pieces */
    bool ok;
    Error error;
} Trial;

static Trial trial_of(OutputFormat format)
{
    Trial t = {.format = format, .room = BANDS};
    t.scene = scenes_read("{'image': {'width': 30, 'height': 45}, 'objects': [{'type': 'sphere'}],"
                          " 'lights': [{'type': 'point', 'position': [3, 4, 5]}]}");
    t.render = render_create(t.scene, (RenderOptions){.format = format}, NULL, NULL, &t.error);
    ck_assert_ptr_nonnull(t.render);
    ck_assert_uint_eq(render_band_count(t.scene), BANDS);
    return t;
}

static void trial_free(Trial *t)
{
    render_destroy(t->render);
    scene_destroy(t->scene);
    buffer_free(&t->file);
}

static bool take(void *trial, Bytes piece, Error *error)
{
    Trial *t = trial;
    if (++t->pieces > t->room)
        return error_set(error, ERROR_FULL, "no room");
    return buffer_append(&t->file, piece.data, piece.size);
}

static void stream(void *trial, const Runner *runner)
{
    Trial *t = trial;
    buffer_free(&t->file);
    t->pieces = 0;
    t->ok = render_stream(t->render, runner, (Sink){take, t}, &t->error);
}

static void assert_is_the_joined_file(Trial *t)
{
    Buffer bands[BANDS] = {0}, joined = {0};
    ck_assert(t->ok && render_bands(t->render, 0, BANDS, NULL, bands, &t->error) &&
              render_join(t->scene, t->format, bands, &joined, &t->error));
    ck_assert_uint_eq(t->file.size, joined.size);
    ck_assert_int_eq(memcmp(t->file.data, joined.data, joined.size), 0);
    for (size_t i = 0; i < BANDS; i++)
        buffer_free(&bands[i]);
    buffer_free(&joined);
}

/* After each task, the sink must have had every band up to the first that is not traced. */
static void spread_shuffled(void *trial, size_t count, RunnerTask *task, void *argument)
{
    bool done[BANDS] = {0};
    for (size_t left = count, due = 0; left;) {
        size_t index = (size_t)dice_between(0, BANDS) % BANDS;
        if (done[index])
            continue;
        task(argument, index);
        done[index] = true;
        left--;
        while (due < count && done[due])
            due++;
        ck_assert_uint_eq(((Trial *)trial)->pieces, due);
    }
}

START_TEST(bands_traced_in_any_order_are_written_as_soon_as_they_are_due)
{
    Trial t = trial_of(_i);
    for (int round = 0; round < 20; round++) {
        stream(&t, &(Runner){.spread = spread_shuffled, .context = &t});
        assert_is_the_joined_file(&t);
    }
    trial_free(&t);
}

START_TEST(threads_take_turns_at_the_sink)
{
    Trial t = trial_of(_i);
    Pool *pool = pool_create(4);
    for (int round = 0; round < 20; round++) {
        pool_run(pool, PRIORITY_REQUEST, NULL, stream, &t);
        assert_is_the_joined_file(&t);
    }
    pool_destroy(pool);
    trial_free(&t);
}

START_TEST(a_sink_that_fails_ends_the_render_with_its_error)
{
    Trial t = trial_of(OUTPUT_PNG);
    t.room = 1;
    stream(&t, NULL);
    ck_assert(!t.ok);
    ck_assert_int_eq(t.error.kind, ERROR_FULL);
    ck_assert_uint_eq(t.pieces, 2);
    /* The first two bands are empty sky: 32 × 8 camera rays, with the padding to whole blocks. */
    ck_assert_uint_eq(render_ray_count(t.render), 256);
    trial_free(&t);
}

void suite_add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, bands_traced_in_any_order_are_written_as_soon_as_they_are_due, 0,
                        FORMATS);
    tcase_add_loop_test(tests, threads_take_turns_at_the_sink, 0, FORMATS);
    tcase_add_test(tests, a_sink_that_fails_ends_the_render_with_its_error);
}
