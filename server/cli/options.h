/* Commands, and their options read from a table that also writes --help. Main thread only. */
#pragma once

#include <stddef.h>

#include "renderer/base/error.h"
#include "renderer/base/limits.h"

/* What each kind stores at Option.offset in the command's own settings. */
typedef enum {
    OPTION_FLAG,    /* bool; --name, --no-name or --name=false */
    OPTION_TEXT,    /* const char * */
    OPTION_LIST,    /* OptionList; may be repeated */
    OPTION_CHOICE,  /* int or enum: an index into `choices` */
    OPTION_COUNT,   /* size_t */
    OPTION_BYTES,   /* size_t; takes K, M, G or T for powers of 1024 */
    OPTION_NUMBER,  /* double */
    OPTION_SECONDS, /* double; takes ms, s, m, h or d */
    OPTION_GROUP,   /* a struct that `group` describes; `name` is its heading in the help */
} OptionKind;

enum { OPTION_LIST_SIZE = 32 };

typedef struct {
    const char *items[OPTION_LIST_SIZE];
    size_t count;
} OptionList;

/* A table ends with a row of {0}. */
/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): in the order that rows read best */
typedef struct Option {
    const char *name; /* without dashes */
    OptionKind kind;
    size_t offset;
    const char *value; /* its name in the help, such as "FILE" */
    const char *help;
    const char *fallback;       /* the default, as a user would write it; else what was there */
    char letter;                /* for a short form such as -o */
    double least, most;         /* for numbers; a `most` of 0 is no bound */
    const char *const *choices; /* ends with NULL */
    const struct Option *group;
} Option;

typedef struct Command {
    const char *name;
    const char *summary;  /* one line, for the list of commands */
    const char *operands; /* for the usage line, such as "SCENE" */
    size_t least_operands, most_operands;
    const char *details;  /* optional paragraphs */
    const char *examples; /* lines, each ending in a newline */
    const Option *options;
    bool reads_environment; /* --data-dir is also CANDELA_DATA_DIR */
    /* Gets the arguments after the command's name, and returns the exit status. */
    int (*run)(int argc, char **argv);
} Command;

/* For an OPTION_GROUP over a Limits, which should start as default_limits. */
extern const Option limit_options[];

/* The row for --threads, a size_t for pool_create. */
#define OPTION_THREADS(offset)                                                                    \
    {                                                                                             \
        "threads", OPTION_COUNT, offset, "N", "threads that render (default: one per processor)", \
            .least = 1, .most = 1024                                                              \
    }

/* Fills `settings`, moves the operands to the front of `argv` and returns their count. Exits after
 * --help or a mistake. Strings point into `argv` or the environment. */
size_t options_parse(const Command *command, int argc, char **argv, void *settings);

/* Prints a mistake in the command's use and exits with STATUS_BAD_INPUT. */
_Noreturn void options_fail(const Command *command, const char *format, ...) PRINTF_LIKE(2);
