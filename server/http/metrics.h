/* Counts and times of requests, and Prometheus's text format. Any thread may call these. */
#pragma once

#include "server/http/route.h"

typedef struct Metrics Metrics;

/* One block for free(), or NULL. */
Metrics *metrics_create(const Route *routes);

/* `route` and `source` may be NULL. */
void metrics_count(Metrics *metrics, const Route *route, unsigned status, const char *source,
                   double seconds);
void metrics_write(Metrics *metrics, Buffer *text);

/* A metric without labels. It is a counter if its name ends in _total, and else a gauge. */
void metrics_write_value(Buffer *text, const char *name, const char *help, double value);
