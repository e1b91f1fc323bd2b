/* The kernel once more, for the baseline instruction set, with the wrong formulas of formulas.h. It
 * can also trace scattered pixels, and say what each of them shows. */
#define FAULTY 1

#include "renderer/kernel/pixels.h"

enum { CHUNK = 256, CHUNK_PACKETS = CHUNK / LANE_COUNT };

/* Lanes past the last spot repeat it. */
static Pixels pixels_of(const Spot *spots, int first, int count)
{
    Pixels pixels;
    for (int lane = 0; lane < LANE_COUNT; lane++) {
        const Spot *spot = &spots[first + lane < count ? first + lane : count - 1];
        pixels.x[lane] = spot->x;
        pixels.y[lane] = spot->y;
    }
    return pixels;
}

static void develop(const Tracer *t, int packet, Sighting *sightings)
{
    _Static_assert(LANE_COUNT == BLOCK_SIDE, "a packet is one row of a block");
    Film film = film_of(t->world->scene, t->world->layout);
    uint8_t row[LANE_COUNT][4];
    Lanes coverage;
    Color mean = exposure_of(t, packet, &coverage);
    film_store(&film, mean, coverage, row[0], sizeof row);
    mean = vec3_scale(mean, lanes_of(film.exposure));
    for (int lane = 0; lane < LANE_COUNT; lane++) {
        memcpy(sightings[lane].color, row[lane], sizeof row[lane]);
        memcpy(sightings[lane].light, (float[]){mean.x[lane], mean.y[lane], mean.z[lane]},
               sizeof sightings[lane].light);
    }
}

static void sight_chunk(Tracer *t, const Spot *spots, int count, Sighting *out)
{
    Pixels pixels[CHUNK_PACKETS] = {0};
    Sighting sightings[CHUNK] = {0};
    int packets = (count + LANE_COUNT - 1) / LANE_COUNT;
    for (int packet = 0; packet < packets; packet++)
        pixels[packet] = pixels_of(spots, packet * LANE_COUNT, count);
    t->sightings = sightings;
    expose(t, pixels, packets);
    t->sightings = NULL;
    for (int packet = 0; packet < packets; packet++)
        develop(t, packet, &sightings[packet * LANE_COUNT]);
    memcpy(out, sightings, (size_t)count * sizeof *out);
}

static bool sight(Job *job, const Spot *spots, size_t count, Sighting *sightings)
{
    uint64_t mode = float_mode_flush_denormals();
    Tracer *t = tracer_begin(job);
    for (size_t first = 0; first < count && !t->stopped; first += CHUNK)
        sight_chunk(t, spots + first, (int)(count - first < CHUNK ? count - first : CHUNK),
                    sightings + first);
    float_mode_restore(mode);
    return tracer_end(t, job);
}

const Kernel kernel_faulty = {"faulty", workspace_size, fill, read_pixel, pick, .sight = sight};
