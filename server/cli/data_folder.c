#include "server/cli/data_folder.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "renderer/base/file.h"
#include "server/work/random.h"

enum { TOKEN_LENGTH = 48, MOST_TOKEN_BYTES = 4096 };

const char admin_token_file[] = "admin-token";

char *data_folder_path(const char *chosen, Error *error)
{
    const char *xdg = getenv("XDG_DATA_HOME"), *home = getenv("HOME");
    bool has_xdg = xdg && xdg[0] == '/';
    if (!chosen && !has_xdg && !(home && home[0])) {
        error_set(error, ERROR_INVALID, "there is no home folder; name one with --data-dir");
        return NULL;
    }
    char *path = chosen    ? strdup(chosen)
                 : has_xdg ? path_join(xdg, "candela")
                           : path_join(home, ".local/share/candela");
    if (!path)
        error_no_memory(error);
    return path;
}

bool data_folder_create(const char *path, Error *error)
{
    if (mkdir(path, 0700) == 0 || errno == EEXIST)
        return true;
    if (errno == ENOENT) {
        char *parent = path_folder(path);
        bool ok = parent ? data_folder_create(parent, error) : error_no_memory(error);
        free(parent);
        if (!ok || mkdir(path, 0700) == 0 || errno == EEXIST)
            return ok;
    }
    return error_set(error, ERROR_SYSTEM, "cannot make the data folder: %s; see --data-dir",
                     strerror(errno));
}

static bool write_token(int descriptor, Buffer *text, Error *error)
{
    char token[TOKEN_LENGTH + 1];
    if (!random_hex(token, TOKEN_LENGTH, error))
        return false;
    if (ftruncate(descriptor, 0) != 0 || fchmod(descriptor, 0600) != 0 ||
        dprintf(descriptor, "%s\n", token) < 0 || fsync(descriptor) != 0)
        return error_set(error, ERROR_SYSTEM, "%s: %s", admin_token_file, strerror(errno));
    return buffer_printf(text, "%s", token) || error_no_memory(error);
}

static bool read_or_write_token(int descriptor, Buffer *text, Error *error)
{
    flock(descriptor, LOCK_EX); /* two first starts must agree */
    if (!file_read_descriptor(descriptor, MOST_TOKEN_BYTES, text, error))
        return false;
    buffer_truncate(text, text->data ? strcspn((char *)text->data, "\r\n") : 0);
    return text->size > 0 || write_token(descriptor, text, error);
}

char *data_folder_token(const char *path, Error *error)
{
    Buffer text = {0};
    char *file = path_join(path, admin_token_file);
    int descriptor = file ? open(file, O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0600) : -1;
    if (descriptor < 0)
        error_set(error, ERROR_SYSTEM, "%s: %s", admin_token_file, strerror(errno));
    else if (!read_or_write_token(descriptor, &text, error))
        buffer_free(&text);
    if (descriptor >= 0)
        close(descriptor);
    free(file);
    return (char *)text.data;
}
