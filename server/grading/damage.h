/* A right image whose bytes were written in one layout, under a header that promises another. */
#pragma once

#include "server/grading/inquiry.h"

/* A sentence on what to change, or NULL if no such slip reproduces the submission. */
const char *damage_find(const Inquiry *inquiry);
