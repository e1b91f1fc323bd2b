/* Turns what the kernel records into the JSON of a ray tree, of bounded size. */
#pragma once

#include "renderer/explain/record.h"

/* NULL if memory runs out. */
Recorder *recorder_create(const World *world);
void recorder_destroy(Recorder *recorder);

/* Adds "ray", "truncated" and perhaps "fog" to the reply; false if memory ran out at any time. */
bool recorder_finish(Recorder *recorder, json_t *reply);
