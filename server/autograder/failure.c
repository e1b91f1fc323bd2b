#include "server/autograder/failure.h"

#include <errno.h>
#include <string.h>

#include "server/autograder/tree.h"

enum { MOST_PROGRAM_BYTES = 256 << 20 };

/* What the start of a program's file shows to be wrong with it, or NULL. The system's own error is
 * no help here: for a script with Windows line ends, it says that there is no such file. */
static const char *flaw_in(Bytes file, const Outcome *outcome)
{
    const uint8_t *line_end = file.size > 0 ? memchr(file.data, '\n', file.size) : NULL;
    bool is_script = bytes_start_with(file, "#!");
    if (is_script && line_end && line_end[-1] == '\r')
        return "its #! line ends in a Windows line end (CRLF). Save it with LF line ends";
    if (bytes_start_with(file, "\xEF\xBB\xBF#!"))
        return "a byte-order mark comes before its #! line. Save it without one";
    if (bytes_start_with(file, "\xCF\xFA\xED\xFE") || bytes_start_with(file, "\xCA\xFE\xBA\xBE"))
        return "it was compiled for macOS, not for this machine. Hand in its source";
    if (bytes_start_with(file, "MZ\x90"))
        return "it was compiled for Windows, not for this machine. Hand in its source";
    if (outcome->ending != ENDING_NOT_STARTED || outcome->value != ENOENT)
        return NULL;
    return is_script ? "the interpreter that its #! line names is not on this machine"
                     : "it was compiled for another system. Hand in its source";
}

static const char *find_flaw(const Workspace *workspace, const char *command,
                             const Outcome *outcome)
{
    Place place = {0};
    Buffer file = {0};
    Error unreadable;
    bool is_read =
        strchr(command, '/') && !(workspace->copy && command[0] == '/') &&
        workspace_locate(workspace, command, &place) &&
        tree_read_file(place.folder, place.relative, MOST_PROGRAM_BYTES, &file, &unreadable);
    const char *flaw = is_read ? flaw_in(buffer_bytes(&file), outcome) : NULL;
    place_free(&place);
    buffer_free(&file);
    return flaw;
}

static void describe_excess(const char *subject, Ending ending, const Usage *most, Handin *handin)
{
    char limit[64];
    if (ending == ENDING_THREADS)
        snprintf(limit, sizeof limit, "%zu processes and threads", most->threads);
    else
        snprintf(limit, sizeof limit, "%g MiB of %s",
                 (double)(ending == ENDING_DISK ? most->disk : most->memory) / (1 << 20),
                 ending == ENDING_DISK ? "disk" : "memory");
    snprintf(handin->message, sizeof handin->message, "%s was stopped for using more than %s.",
             subject, limit);
    snprintf(handin->doubt, sizeof handin->doubt, "The program passed the limit of %s.", limit);
}

void failure_describe(const Workspace *workspace, const Order *order, const Outcome *outcome,
                      Handin *handin)
{
    const char *subject = order->is_build ? "The build" : "Your program";
    const char *command = order->words->items[0];
    Ending ending = outcome->ending;
    const char *code = order->is_build         ? "build_failed"
                       : ending == ENDING_TIME ? "timed_out"
                                               : "program_failed";
    const char *flaw = ending == ENDING_EXITED || ending == ENDING_NOT_STARTED
                           ? find_flaw(workspace, command, outcome)
                           : NULL;
    handin->code = code;
    if (flaw || ending == ENDING_NOT_STARTED)
        handin_give_up(handin, code, "%.200s could not be started: %s.", command,
                       flaw ? flaw : strerror(outcome->value));
    else if (ending == ENDING_EXITED)
        handin_give_up(handin, code, "%s exited with status %d.", subject, outcome->value);
    else if (ending == ENDING_SIGNALLED)
        handin_give_up(handin, code, "%s crashed: %s (signal %d).", subject,
                       strsignal(outcome->value), outcome->value);
    else if (ending == ENDING_TIME && order->is_cut_short)
        handin_give_up(handin, code, "%s was stopped when the time for all the tests ran out.",
                       subject);
    else if (ending == ENDING_TIME)
        handin_give_up(handin, code, "%s was stopped after the limit of %g s.", subject,
                       order->seconds);
    else
        describe_excess(subject, ending, &workspace->isolation->most, handin);
}
