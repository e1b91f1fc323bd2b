#include "server/work/log.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "renderer/base/json.h"
#include "renderer/base/text.h"

static LogFormat chosen_format;

void log_set_format(LogFormat format)
{
    chosen_format = format;
}

LogFormat log_format(void)
{
    return chosen_format;
}

void log_time(char text[LOG_TIME_SIZE])
{
    /* gmtime_r takes a lock, so each thread asks once a second. */
    static _Thread_local time_t second;
    static _Thread_local char stamp[LOG_TIME_SIZE];
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    if (now.tv_sec != second) {
        struct tm parts;
        second = now.tv_sec;
        strftime(stamp, sizeof stamp, "%Y-%m-%dT%H:%M:%S.000Z", gmtime_r(&second, &parts));
    }
    memcpy(text, stamp, LOG_TIME_SIZE);
    char *digit = text + LOG_TIME_SIZE - sizeof "Z";
    for (long left = now.tv_nsec / 1000000; left; left /= 10)
        *--digit = (char)('0' + left % 10);
}

void log_flush(Buffer *lines)
{
    if (lines->failed)
        buffer_free(lines);
    if (lines->size)
        fwrite(lines->data, 1, lines->size, stderr);
    buffer_truncate(lines, 0);
}

void log_message(const char *format, ...)
{
    char time[LOG_TIME_SIZE], message[2 * ERROR_DETAIL_SIZE];
    va_list arguments;
    va_start(arguments, format);
    text_format_printable(message, sizeof message, format, arguments);
    va_end(arguments);
    log_time(time);

    Buffer line = {0};
    json_t *record =
        chosen_format == LOG_JSON ? json_pack("{ssss}", "time", time, "message", message) : NULL;
    if (record)
        json_write(record, JSON_COMPACT, &line);
    else
        buffer_printf(&line, "%s %s", time, message);
    buffer_append(&line, "\n", 1);
    log_flush(&line);
    buffer_free(&line);
    json_decref(record);
}
