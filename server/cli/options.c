#include "server/cli/options.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/base/text.h"
#include "server/cli/option_value.h"
#include "server/cli/report.h"

enum { MOST_OPTIONS = 64, NAME_SIZE = 64 };

/* A command's options with its groups opened, each beside its field. */
typedef struct {
    const Command *command;
    size_t count;
    struct Entry {
        const Option *option;
        void *place;
        const char *heading;
    } entries[MOST_OPTIONS];
} Parser;

typedef struct Entry Entry;

void options_fail(const Command *command, const char *format, ...)
{
    char message[ERROR_DETAIL_SIZE];
    va_list arguments;
    va_start(arguments, format);
    text_format_printable(message, sizeof message, format, arguments);
    va_end(arguments);
    fprintf(stderr, "candela %s: %s\nTry 'candela %s --help'.\n", command->name, message,
            command->name);
    exit(STATUS_BAD_INPUT);
}

static void gather(Parser *parser, const Option *options, char *base, const char *heading)
{
    for (const Option *option = options; option && option->name; option++) {
        if (option->kind == OPTION_GROUP)
            gather(parser, option->group, base + option->offset, option->name);
        else if (parser->count < MOST_OPTIONS)
            parser->entries[parser->count++] = (Entry){option, base + option->offset, heading};
    }
}

static void print_option(const Entry *entry)
{
    const Option *option = entry->option;
    char letter[8] = "", form[NAME_SIZE], fallback[NAME_SIZE];
    if (option->letter)
        snprintf(letter, sizeof letter, "-%c, ", option->letter);
    snprintf(form, sizeof form, "%s--%s %s", letter, option->name,
             option->value ? option->value : "");
    printf("  %-27s %s", form, option->help);
    for (size_t i = 0; option->choices && option->choices[i]; i++)
        printf("%s%s", i ? ", " : ": ", option->choices[i]);
    option_value_default(option, entry->place, fallback, sizeof fallback);
    if (fallback[0])
        printf(" (default: %s)", fallback);
    putchar('\n');
}

static void print_help(const Parser *parser)
{
    const Command *command = parser->command;
    printf("Usage: candela %s [OPTIONS]%s%s\n\n%c%s.\n", command->name,
           command->operands ? " " : "", command->operands ? command->operands : "",
           toupper((unsigned char)command->summary[0]), command->summary + 1);
    if (command->details)
        printf("%s\n", command->details);
    if (command->examples)
        printf("\nExamples:\n");
    for (const char *line = command->examples; line && *line;) {
        int length = (int)strcspn(line, "\n");
        printf("  %.*s\n", length, line);
        line += length + (line[length] != 0);
    }
    for (size_t i = 0; i < parser->count; i++) {
        if (i == 0 || parser->entries[i].heading != parser->entries[i - 1].heading)
            printf("\n%s:\n", parser->entries[i].heading);
        print_option(&parser->entries[i]);
    }
}

static void set(const Parser *parser, const Entry *entry, const char *source, const char *text)
{
    Error error;
    if (!option_value_read(entry->option, text, entry->place, &error))
        options_fail(parser->command, "%s \"%s\": %s", source, text, error.detail);
}

static void read_environment(const Parser *parser, const Entry *entry)
{
    char variable[NAME_SIZE];
    snprintf(variable, sizeof variable, "CANDELA_%s", entry->option->name);
    for (char *c = variable; *c; c++)
        *c = *c == '-' ? '_' : (char)toupper((unsigned char)*c);
    const char *text = getenv(variable);
    if (text && text[0])
        set(parser, entry, variable, text);
}

static const Entry *find(const Parser *parser, const char *word)
{
    for (size_t i = 0; i < parser->count; i++) {
        const Option *option = parser->entries[i].option;
        if (word[1] == '-' ? strcmp(word + 2, option->name) == 0
                           : word[1] == option->letter && !word[2])
            return &parser->entries[i];
    }
    return NULL;
}

/* The flag that a word such as --no-color turns off. */
static const Entry *find_negated(const Parser *parser, const char *word)
{
    char positive[NAME_SIZE];
    if (strncmp(word, "--no-", 5) != 0)
        return NULL;
    snprintf(positive, sizeof positive, "--%s", word + 5);
    const Entry *entry = find(parser, positive);
    return entry && entry->option->kind == OPTION_FLAG ? entry : NULL;
}

static _Noreturn void fail_unknown(const Parser *parser, const char *word)
{
    const char *names[MOST_OPTIONS];
    for (size_t i = 0; i < parser->count; i++)
        names[i] = parser->entries[i].option->name;
    const char *nearest = text_nearest(word + strspn(word, "-"), names, parser->count);
    if (nearest)
        options_fail(parser->command, "unknown option %s; did you mean --%s?", word, nearest);
    options_fail(parser->command, "unknown option %s", word);
}

/* Returns whether it used `next`, which may be NULL, as the value. */
static bool read_option(const Parser *parser, const char *argument, const char *next)
{
    char word[NAME_SIZE];
    const char *equals = strchrnul(argument, '=');
    snprintf(word, sizeof word, "%.*s", (int)(equals - argument), argument);
    const Entry *entry = find(parser, word);
    if (!entry && !*equals && (entry = find_negated(parser, word))) {
        set(parser, entry, word, "false");
        return false;
    }
    if (!entry)
        fail_unknown(parser, word);
    if (*equals || entry->option->kind == OPTION_FLAG) {
        set(parser, entry, word, *equals ? equals + 1 : "true");
        return false;
    }
    if (!next)
        options_fail(parser->command, "%s needs a value", word);
    set(parser, entry, word, next);
    return true;
}

static size_t read_arguments(const Parser *parser, int argc, char **argv)
{
    size_t operands = 0;
    bool options_ended = false;
    for (int i = 0; i < argc; i++) {
        if (options_ended || argv[i][0] != '-' || !argv[i][1])
            argv[operands++] = argv[i];
        else if (strcmp(argv[i], "--") == 0)
            options_ended = true;
        else if (read_option(parser, argv[i], i + 1 < argc ? argv[i + 1] : NULL))
            i++;
    }
    return operands;
}

static bool asks_for_help(int argc, char **argv)
{
    for (int i = 0; i < argc && strcmp(argv[i], "--") != 0; i++)
        if (strcmp(argv[i], "--help") == 0 || strcmp(argv[i], "-h") == 0)
            return true;
    return false;
}

size_t options_parse(const Command *command, int argc, char **argv, void *settings)
{
    Parser parser = {.command = command};
    gather(&parser, command->options, settings, "Options");
    if (asks_for_help(argc, argv)) {
        print_help(&parser);
        exit(STATUS_DONE);
    }
    for (const Entry *entry = parser.entries; entry < parser.entries + parser.count; entry++) {
        if (entry->option->fallback)
            set(&parser, entry, entry->option->name, entry->option->fallback);
        if (command->reads_environment)
            read_environment(&parser, entry);
    }
    size_t operands = read_arguments(&parser, argc, argv);
    if (operands < command->least_operands)
        options_fail(command, "expected %s", command->operands);
    if (operands > command->most_operands)
        options_fail(command, "unexpected argument \"%s\"", argv[command->most_operands]);
    return operands;
}
