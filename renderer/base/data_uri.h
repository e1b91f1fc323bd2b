/* A file written into a text, by RFC 2397: "data:;base64,…". */
#pragma once

#include "renderer/base/bytes.h"

bool data_uri_detect(const char *text);
/* Fills the empty buffer. The media type is ignored, since files are recognised by content. */
bool data_uri_read(const char *text, Buffer *contents, Error *error);
