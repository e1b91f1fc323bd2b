/* Sharing bands out over threads, and putting them together into a file. */
#include <stdlib.h>

#include "renderer/render_state.h"

/* The first error among threads that share some work. */
typedef struct {
    atomic_bool happened;
    Error *error;
} Failure;

/* Gives false. */
static bool failure_note(Failure *failure, const Error *error)
{
    if (!atomic_exchange(&failure->happened, true))
        *failure->error = *error;
    return false;
}

typedef struct {
    Render *render;
    const Runner *runner;
    size_t first;
    Buffer *bands;
    Failure failure;
} Run;

static void run_band(void *argument, size_t index)
{
    Run *run = argument;
    Error error;
    if (!run->failure.happened &&
        !render_band(run->render, run->first + index, run->runner, &run->bands[index], &error))
        failure_note(&run->failure, &error);
}

bool render_bands(Render *render, size_t first, size_t count, const Runner *runner, Buffer *bands,
                  Error *error)
{
    Run run = {render, runner, first, bands, .failure.error = error};
    runner_spread(runner, count, run_band, &run);
    return !run.failure.happened;
}

typedef struct {
    const BandFormat *format;
    Joint joint;
} Assembly;

static Assembly assembly_of(const Scene *scene, OutputFormat format)
{
    return (Assembly){render_band_format(format),
                      {render_picture(scene, format), .count = render_band_count(scene)}};
}

/* The band that has this place in the file. */
static size_t assembly_band_at(const Assembly *a, size_t place)
{
    return a->format->is_bottom_first ? a->joint.count - 1 - place : place;
}

static bool assembly_add(Assembly *a, const Buffer *band, Buffer *file, Error *error)
{
    bool ok = a->format->join(&a->joint, buffer_bytes(band), file);
    a->joint.joined++;
    return ok || error_no_memory(error);
}

bool render_join(const Scene *scene, OutputFormat format, const Buffer *bands, Buffer *file,
                 Error *error)
{
    Assembly a = assembly_of(scene, format);
    size_t size = FILE_FRAMING;
    for (size_t i = 0; i < a.joint.count; i++)
        size += bands[i].size + BAND_FRAMING;
    bool ok = buffer_reserve(file, size) || error_no_memory(error);
    for (size_t place = 0; ok && place < a.joint.count; place++)
        ok = assembly_add(&a, &bands[assembly_band_at(&a, place)], file, error);
    return ok;
}

typedef struct {
    Render *render;
    const Runner *runner;
    Sink sink;
    Buffer *bands; /* in the file's order */
    Failure failure;
    Assembly assembly;
    Buffer piece;
} Stream;

static bool stream_trace(void *argument, size_t place)
{
    Stream *s = argument;
    Error error;
    return render_band(s->render, assembly_band_at(&s->assembly, place), s->runner,
                       &s->bands[place], &error) ||
           failure_note(&s->failure, &error);
}

static bool stream_write(void *argument, size_t place)
{
    Stream *s = argument;
    Error error;
    buffer_truncate(&s->piece, 0);
    bool ok = assembly_add(&s->assembly, &s->bands[place], &s->piece, &error) &&
              s->sink.write(s->sink.context, buffer_bytes(&s->piece), &error);
    buffer_free(&s->bands[place]);
    return ok || failure_note(&s->failure, &error);
}

bool render_stream(Render *render, const Runner *runner, Sink sink, Error *error)
{
    Stream s = {render, runner, sink, .failure.error = error,
                .assembly = assembly_of(render->compiled.world.scene, render->options.format)};
    size_t count = s.assembly.joint.count;
    if (!(s.bands = calloc(count, sizeof *s.bands)))
        return error_no_memory(error);
    bool ok =
        runner_spread_pipeline(runner, count, (Pipeline){stream_trace, stream_write, &s}, error);
    for (size_t i = 0; i < count; i++)
        buffer_free(&s.bands[i]);
    free(s.bands);
    buffer_free(&s.piece);
    return ok;
}

static bool append_to_buffer(void *buffer, Bytes bytes, Error *error)
{
    return buffer_append(buffer, bytes.data, bytes.size) || error_no_memory(error);
}

bool render_whole(Render *render, const Runner *runner, Buffer *file, Error *error)
{
    return render_stream(render, runner, (Sink){append_to_buffer, file}, error);
}
