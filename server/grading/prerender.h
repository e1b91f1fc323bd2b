/* Rendering an assignment's references in the background, with a job's time and not a request's.
 * A submission then finds them in the cache, or joins a render that outlives it. Any thread may
 * call these, and only prerenders_stop waits. */
#pragma once

#include "server/work/service.h"

/* `seconds` is for each reference. The service must outlive it. NULL if memory runs out. */
Prerenders *prerenders_create(const Service *service, double seconds);
/* Takes NULL too. */
void prerenders_stop(Prerenders *prerenders);

/* Starts on this version, unless that is under way or has just been done, and gives up any older
 * one. A `version` of 0, for an assignment that was deleted, only gives up. */
void prerenders_ask(Prerenders *prerenders, const char *name, size_t version);
/* The same even if it has just been done, after a sign that the cache has lost a reference. */
void prerenders_insist(Prerenders *prerenders, const char *name, size_t version);
