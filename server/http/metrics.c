#include "server/http/metrics.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double bounds[] = {0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1,
                                0.25,  0.5,    1,     2.5,  10,    60};
enum { BUCKETS = COUNT_OF(bounds) + 1, FIRST_STATUS = 200, STATUSES = 400, LABELS_SIZE = 128 };

typedef struct {
    atomic_size_t statuses[STATUSES], buckets[BUCKETS], microseconds;
} Tally;

struct Metrics {
    const Route *routes;
    size_t route_count;
    atomic_size_t sources[SOURCE_COUNT];
    Tally tallies[]; /* one for each route, then one for requests that found none */
};

Metrics *metrics_create(const Route *routes)
{
    size_t count = 0;
    while (routes[count].path)
        count++;
    Metrics *metrics = calloc(1, sizeof *metrics + (count + 1) * sizeof *metrics->tallies);
    if (metrics) {
        metrics->routes = routes;
        metrics->route_count = count;
    }
    return metrics;
}

static void add(atomic_size_t *counter, size_t amount)
{
    atomic_fetch_add_explicit(counter, amount, memory_order_relaxed);
}

void metrics_count(Metrics *metrics, const Route *route, unsigned status, const char *source,
                   double seconds)
{
    Tally *tally =
        &metrics->tallies[route ? (size_t)(route - metrics->routes) : metrics->route_count];
    size_t bucket = 0;
    while (bucket < COUNT_OF(bounds) && seconds > bounds[bucket])
        bucket++;
    add(&tally->statuses[(status - FIRST_STATUS) % STATUSES], 1);
    add(&tally->buckets[bucket], 1);
    add(&tally->microseconds, (size_t)(seconds * 1e6));
    for (int i = 0; i < SOURCE_COUNT; i++)
        if (source == source_names[i])
            add(&metrics->sources[i], 1);
}

static void write_heading(Buffer *text, const char *name, const char *type, const char *help)
{
    buffer_printf(text, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
}

void metrics_write_value(Buffer *text, const char *name, const char *help, double value)
{
    write_heading(text, name, strstr(name, "_total") ? "counter" : "gauge", help);
    buffer_printf(text, "%s %.17g\n", name, value);
}

static void write_counts(Buffer *text, const char *name, const char *labels, Tally *tally)
{
    for (int i = 0; i < STATUSES; i++)
        if (tally->statuses[i])
            buffer_printf(text, "%s{%s,status=\"%d\"} %zu\n", name, labels, FIRST_STATUS + i,
                          atomic_load(&tally->statuses[i]));
}

static void write_times(Buffer *text, const char *name, const char *labels, Tally *tally)
{
    size_t up_to[BUCKETS], count = 0;
    for (size_t i = 0; i < BUCKETS; i++)
        up_to[i] = count += tally->buckets[i];
    if (count == 0)
        return;
    for (size_t i = 0; i < COUNT_OF(bounds); i++)
        buffer_printf(text, "%s_bucket{%s,le=\"%g\"} %zu\n", name, labels, bounds[i], up_to[i]);
    buffer_printf(text, "%s_bucket{%s,le=\"+Inf\"} %zu\n", name, labels, count);
    buffer_printf(text, "%s_sum{%s} %.6f\n", name, labels, (double)tally->microseconds / 1e6);
    buffer_printf(text, "%s_count{%s} %zu\n", name, labels, count);
}

static void write_by_route(Metrics *metrics, Buffer *text, const char *name, const char *type,
                           const char *help,
                           void (*write)(Buffer *, const char *, const char *, Tally *))
{
    write_heading(text, name, type, help);
    for (size_t i = 0; i <= metrics->route_count; i++) {
        const Route *route = &metrics->routes[i];
        char labels[LABELS_SIZE];
        snprintf(labels, sizeof labels, "method=\"%s\",route=\"%s\"",
                 route->path ? route->method : "other", route->path ? route->path : "other");
        write(text, name, labels, &metrics->tallies[i]);
    }
}

void metrics_write(Metrics *metrics, Buffer *text)
{
    write_by_route(metrics, text, "candela_requests_total", "counter",
                   "Requests answered; 499 is a client that left.", write_counts);
    write_by_route(metrics, text, "candela_request_seconds", "histogram",
                   "Time from a request's headers to the end of its reply.", write_times);
    write_heading(text, "candela_images_total", "counter", "Images sent, by their X-Cache.");
    for (int i = 0; i < SOURCE_COUNT; i++)
        buffer_printf(text, "candela_images_total{cache=\"%s\"} %zu\n", source_names[i],
                      atomic_load(&metrics->sources[i]));
}
