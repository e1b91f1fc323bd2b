/* A course's scene file as a Candela scene that is known to be valid. */
#pragma once

#include "renderer/formats/document.h"

/* As document_read. The result says only what the file does, and leaves the defaults out. */
json_t *conversion_make(Bytes file, DocumentFormat format, const char *folder, const Limits *limits,
                        const Runner *runner, Error *error);
