/* An explain reply as a teacher would work it on the board. */
#pragma once

#include "server/cli/template.h"

/* `scene` is as scene_to_json gives it. Fills the empty buffer `text`; false if memory runs out. */
bool explain_text_write(json_t *scene, json_t *question, json_t *reply, Buffer *text);

/* In explain_text_lights.c: all the light that reaches the template's "hit" directly. */
void explain_text_write_lights(Template *t);
