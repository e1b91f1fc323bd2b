/* The log's line for each request. */
#include <stdio.h>

#include "server/http/internal.h"
#include "server/work/log.h"

enum { FIELD_SIZE = 256, LINE_SIZE = 1024 };

/* With %XX for anything but plain ASCII, so that it is safe inside quotes and JSON as it is. */
static void escape(const char *text, char field[FIELD_SIZE])
{
    size_t length = 0;
    for (const unsigned char *at = (const unsigned char *)text; *at && length + 4 < FIELD_SIZE;
         at++) {
        if (*at > ' ' && *at <= '~' && *at != '"' && *at != '\\' && *at != '%') {
            field[length++] = (char)*at;
            continue;
        }
        field[length++] = '%';
        field[length++] = "0123456789ABCDEF"[*at >> 4];
        field[length++] = "0123456789ABCDEF"[*at & 15];
    }
    field[length] = 0;
}

void access_log_append(const Exchange *exchange, double seconds, Buffer *lines)
{
    char time[LOG_TIME_SIZE], method[FIELD_SIZE], path[FIELD_SIZE], line[LINE_SIZE];
    if (log_format() == LOG_QUIET)
        return;
    log_time(time);
    escape(exchange->method, method);
    escape(exchange->request.path, path);
    long microseconds = (long)(seconds * 1e6);
    int length = snprintf(
        line, sizeof line,
        log_format() == LOG_JSON
            ? "{\"time\":\"%s\",\"client\":\"%s\",\"method\":\"%s\",\"path\":\"%s\",\"status\":%u,"
              "\"bytes\":%zu,\"ms\":%ld.%03ld,\"cache\":\"%s\",\"id\":\"%s\"}\n"
            : "%s %s %s %s %u %zu %ld.%03ldms %s %s\n",
        time, exchange->address, method, path, exchange->status, exchange->sent,
        microseconds / 1000, microseconds % 1000, exchange->source ? exchange->source : "-",
        exchange->id);
    buffer_append(lines, line, (size_t)length);
}
