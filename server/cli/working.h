/* An explain reply as a teacher would work it on the board. */
#pragma once

#include "server/cli/board.h"

/* `scene` is as scene_to_json gives it. Fills the empty buffer `text`; false if memory runs out. */
bool working_write(json_t *scene, json_t *question, json_t *reply, Buffer *text);

/* In working_lights.c: all the light that reaches the board's "hit" directly. */
void working_write_lights(Board *board);
