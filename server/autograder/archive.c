#include "server/autograder/archive.h"

#include <archive.h>
#include <archive_entry.h>
#include <iconv.h>
#include <limits.h>
#include <locale.h>
#include <string.h>
#include <unistd.h>

#include "renderer/base/file.h"
#include "renderer/base/library.h"
#include "server/autograder/tree.h"

// clang-format off
#define ARCHIVE_FUNCTIONS(X) \
    X(archive_entry_filetype) X(archive_entry_free) X(archive_entry_hardlink) \
    X(archive_entry_is_encrypted) X(archive_entry_mtime) X(archive_entry_new) \
    X(archive_entry_pathname) X(archive_entry_perm) X(archive_entry_set_mode) \
    X(archive_entry_set_mtime) X(archive_entry_set_pathname) X(archive_entry_set_size) \
    X(archive_error_string) X(archive_read_data) X(archive_read_free) X(archive_read_new) \
    X(archive_read_next_header) X(archive_read_open_filename) \
    X(archive_read_support_filter_bzip2) X(archive_read_support_filter_gzip) \
    X(archive_read_support_filter_xz) X(archive_read_support_format_7zip) \
    X(archive_read_support_format_rar) X(archive_read_support_format_rar5) \
    X(archive_read_support_format_tar) X(archive_read_support_format_zip) \
    X(archive_write_close) X(archive_write_data) X(archive_write_free) X(archive_write_header) \
    X(archive_write_new) X(archive_write_open) X(archive_write_set_bytes_in_last_block) \
    X(archive_write_set_format_zip)
// clang-format on

typedef struct {
    ARCHIVE_FUNCTIONS(LIBRARY_MEMBER)
} Functions;

static Functions lib;

/* libarchive gives and takes names in the thread's locale, so the thread gets one with UTF-8. */
static bool begin(locale_t *locale, Error *error)
{
    static const LibrarySymbol symbols[] = {ARCHIVE_FUNCTIONS(LIBRARY_SYMBOL)};
    static Library library = {"libarchive.so.13", symbols, COUNT_OF(symbols), .functions = &lib};
    if (!library_load(&library, error))
        return false;
    if (!(*locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL)))
        return error_set(error, ERROR_SYSTEM, "archives need the locale C.UTF-8; install it");
    uselocale(*locale);
    return true;
}

static void end(locale_t locale)
{
    uselocale(LC_GLOBAL_LOCALE);
    freelocale(locale);
}

static const char *reason_of(struct archive *archive)
{
    const char *reason = lib.archive_error_string(archive);
    return reason ? reason : "it is damaged";
}

size_t archive_stem_length(const char *name)
{
    static const char *const endings[] = {".zip",    ".tar",     ".tgz", ".tar.gz",
                                          ".tar.xz", ".tar.bz2", ".7z",  ".rar"};
    size_t length = strlen(name);
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        if (length > strlen(endings[i]) &&
            strcasecmp(name + length - strlen(endings[i]), endings[i]) == 0)
            return length - strlen(endings[i]);
    return 0;
}

bool archive_is_litter(const char *name)
{
    static const char *const names[] = {"__MACOSX",    ".DS_Store", "Thumbs.db",
                                        "desktop.ini", ".git",      ".vs"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (strcasecmp(name, names[i]) == 0)
            return true;
    return strncmp(name, "._", 2) == 0;
}

void archive_decode_name(const char *name, const char *encoding, char decoded[PATH_MAX])
{
    const char *const tries[] = {"UTF-8", encoding, "ISO-8859-1"};
    for (size_t i = 0; i < COUNT_OF(tries); i++) {
        iconv_t converter = iconv_open("UTF-8", tries[i]);
        if ((intptr_t)converter == -1)
            continue;
        char *in = (char *)name, *out = decoded;
        size_t left = strlen(name), room = PATH_MAX - 1;
        iconv(converter, &in, &left, &out, &room);
        iconv_close(converter);
        *out = 0;
        if (left == 0)
            return;
    }
    snprintf(decoded, PATH_MAX, "%s", name);
}

typedef enum { PATH_FINE, PATH_LITTER, PATH_LEAVES } PathKind;

/* Writes the name with single slashes and no ".", as far as its first "..". */
static PathKind clean_path(const char *name, char relative[PATH_MAX])
{
    size_t used = 0;
    relative[0] = 0;
    for (size_t length; *(name += strspn(name, "/\\")); name += length) {
        length = strcspn(name, "/\\");
        if (length <= 2 && strncmp(name, "..", length) == 0) {
            if (length == 2)
                return PATH_LEAVES;
            continue;
        }
        if (used > 0)
            relative[used++] = '/';
        char *part = memcpy(relative + used, name, length);
        relative[used += length] = 0;
        if (archive_is_litter(part))
            return PATH_LITTER;
    }
    return used > 0 ? PATH_FINE : PATH_LITTER;
}

typedef struct {
    struct archive *archive;
    const Unpacking *how;
    char relative[PATH_MAX];
} Reading;

static bool skip(const Reading *reading, const char *why, Error *error)
{
    return json_object_set_new_nocheck(reading->how->skipped, reading->relative,
                                       json_string_nocheck(why)) == 0 ||
           error_no_memory(error);
}

/* The size in a header may be false, so the bytes are counted as they come. */
static bool unpack_contents(const Reading *reading, int file, Error *error)
{
    Quota *quota = reading->how->quota;
    uint8_t chunk[1 << 16];
    size_t size = 0;
    la_ssize_t count;
    while ((count = lib.archive_read_data(reading->archive, chunk, sizeof chunk)) > 0 &&
           (size += (size_t)count) <= reading->how->file_bytes) {
        if (size > quota->bytes)
            return error_set(error, ERROR_LIMIT, "it unpacks to more bytes than the limit");
        if (!runner_keep_going(reading->how->runner))
            return error_stopped(error);
        if (!tree_write_descriptor(file, (Bytes){chunk, (size_t)count}, error))
            return false;
    }
    if (count == 0) {
        quota->bytes -= size;
        return true;
    }
    /* It stays, empty, so that its student is not lost; and it counts, since it took time. */
    quota->bytes -= size < quota->bytes ? size : quota->bytes;
    return (ftruncate(file, 0) == 0 || error_set(error, ERROR_SYSTEM, "cannot empty a file")) &&
           skip(reading, count > 0 ? "it is larger than the limit" : reason_of(reading->archive),
                error);
}

static bool unpack_file(const Reading *reading, struct archive_entry *entry, const char *path,
                        Error *error)
{
    int file = tree_create_file(path, lib.archive_entry_perm(entry) & S_IXUSR ? 0700 : 0600, error);
    if (file < 0)
        return error->kind == ERROR_INVALID &&
               skip(reading, "no file can have this name here", error);
    bool ok = lib.archive_entry_is_encrypted(entry) ? skip(reading, "it needs a password", error)
                                                    : unpack_contents(reading, file, error);
    struct timespec written = {.tv_sec = lib.archive_entry_mtime(entry)};
    futimens(file, (struct timespec[]){written, written});
    close(file);
    return ok;
}

static bool unpack_entry(Reading *reading, struct archive_entry *entry, const char *folder,
                         Error *error)
{
    const char *given = lib.archive_entry_pathname(entry);
    char name[PATH_MAX], path[2 * PATH_MAX];
    archive_decode_name(given ? given : "(no name)", reading->how->encoding, name);
    PathKind kind = clean_path(name, reading->relative);
    if (kind == PATH_LITTER)
        return true;
    if (reading->how->quota->files == 0)
        return error_set(error, ERROR_LIMIT, "it holds more files than the limit");
    reading->how->quota->files--;
    if (kind == PATH_LEAVES)
        return skip(reading, "a path in it has \"..\", and could leave its folder", error);
    bool is_folder = lib.archive_entry_filetype(entry) == AE_IFDIR;
    snprintf(path, sizeof path, "%s/%s%s", folder, reading->relative, is_folder ? "/" : "");
    if (is_folder)
        return tree_make_parents(path, error) || error->kind == ERROR_INVALID;
    if (lib.archive_entry_filetype(entry) != AE_IFREG || lib.archive_entry_hardlink(entry))
        return (tree_make_parents(path, error) || error->kind == ERROR_INVALID) &&
               skip(reading, "it is not a plain file", error);
    return unpack_file(reading, entry, path, error);
}

static bool unpack_all(Reading *reading, const char *path, const char *folder, Error *error)
{
    int (*const supports[])(struct archive *) = {
        lib.archive_read_support_format_zip,   lib.archive_read_support_format_tar,
        lib.archive_read_support_format_7zip,  lib.archive_read_support_format_rar,
        lib.archive_read_support_format_rar5,  lib.archive_read_support_filter_gzip,
        lib.archive_read_support_filter_bzip2, lib.archive_read_support_filter_xz};
    for (size_t i = 0; i < COUNT_OF(supports); i++)
        supports[i](reading->archive);
    int status = lib.archive_read_open_filename(reading->archive, path, 1 << 16);
    for (struct archive_entry *entry; status == ARCHIVE_OK || status == ARCHIVE_WARN;) {
        status = lib.archive_read_next_header(reading->archive, &entry);
        if ((status == ARCHIVE_OK || status == ARCHIVE_WARN) &&
            !unpack_entry(reading, entry, folder, error))
            return false;
    }
    return status == ARCHIVE_EOF ||
           error_set(error, ERROR_INVALID, "%s", reason_of(reading->archive));
}

bool archive_unpack(const char *path, const char *folder, const Unpacking *how, Error *error)
{
    locale_t locale;
    if (!begin(&locale, error))
        return false;
    Reading reading = {lib.archive_read_new(), .how = how};
    bool ok = reading.archive ? unpack_all(&reading, path, folder, error) : error_no_memory(error);
    lib.archive_read_free(reading.archive);
    end(locale);
    return ok;
}

typedef struct {
    struct archive *archive;
    Sink sink;
    Error problem; /* the sink's */
} Writing;

static la_ssize_t pass_on(struct archive *archive, void *context, const void *data, size_t size)
{
    (void)archive;
    Writing *writing = context;
    return writing->sink.write(writing->sink.context, (Bytes){data, size}, &writing->problem)
               ? (la_ssize_t)size
               : -1;
}

static bool fail_to_zip(const Writing *writing, Error *error)
{
    return error_set(error, ERROR_SYSTEM, "%s",
                     writing->problem.kind ? writing->problem.detail : reason_of(writing->archive));
}

static bool zip_entry(void *context, TreeEntry *file, Error *error)
{
    if (!S_ISREG(file->status.st_mode))
        return true;
    Writing *writing = context;
    Buffer contents = {0};
    struct archive_entry *entry = lib.archive_entry_new();
    bool ok =
        entry ? file_read(file->path, SIZE_MAX / 2, &contents, error) : error_no_memory(error);
    if (ok) {
        lib.archive_entry_set_pathname(entry, file->relative);
        lib.archive_entry_set_mode(entry,
                                   AE_IFREG | (file->status.st_mode & S_IXUSR ? 0755 : 0644));
        lib.archive_entry_set_size(entry, (la_int64_t)contents.size);
        lib.archive_entry_set_mtime(entry, file->status.st_mtime, 0);
        ok = (lib.archive_write_header(writing->archive, entry) >= ARCHIVE_WARN &&
              lib.archive_write_data(writing->archive, contents.data, contents.size) >= 0) ||
             fail_to_zip(writing, error);
    }
    lib.archive_entry_free(entry);
    buffer_free(&contents);
    return ok;
}

static bool zip_all(Writing *writing, const char *folder, Error *error)
{
    lib.archive_write_set_format_zip(writing->archive);
    lib.archive_write_set_bytes_in_last_block(writing->archive, 1);
    if (lib.archive_write_open(writing->archive, writing, NULL, pass_on, NULL) != ARCHIVE_OK)
        return fail_to_zip(writing, error);
    return tree_walk(folder, zip_entry, writing, error) &&
           (lib.archive_write_close(writing->archive) == ARCHIVE_OK || fail_to_zip(writing, error));
}

bool archive_zip(const char *folder, Sink sink, Error *error)
{
    locale_t locale;
    if (!begin(&locale, error))
        return false;
    Writing writing = {lib.archive_write_new(), .sink = sink};
    bool ok = writing.archive ? zip_all(&writing, folder, error) : error_no_memory(error);
    lib.archive_write_free(writing.archive);
    end(locale);
    return ok;
}
