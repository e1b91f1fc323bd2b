/* The server's log, on standard error: one line for each event. Any thread may call these, once
 * the format is set. */
#pragma once

#include "renderer/base/bytes.h"

typedef enum { LOG_TEXT, LOG_JSON, LOG_QUIET /* text, with no line for requests */ } LogFormat;

void log_set_format(LogFormat format);
LogFormat log_format(void);

void log_message(const char *format, ...) PRINTF_LIKE(1);

enum { LOG_TIME_SIZE = sizeof "2000-01-01T00:00:00.000Z" };

void log_time(char text[LOG_TIME_SIZE]);
/* Writes whole lines in one piece, and empties the buffer. */
void log_flush(Buffer *lines);
