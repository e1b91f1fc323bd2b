/* Scenes and assets. Each is the one entry of the log scene/DIGEST or asset/DIGEST. */
#include <string.h>

#include "server/store/backend.h"

const char *const shelf_names[] = {[SHELF_SCENES] = "scene", [SHELF_ASSETS] = "asset"};

static bool no_file(Shelf shelf, const Digest *name, Error *error)
{
    return error_set(error, ERROR_NOT_FOUND, "there is no %s %s; POST it to /v1/%ss first",
                     shelf_names[shelf], name->hex, shelf_names[shelf]);
}

bool store_file_add(Store *store, Shelf shelf, const FileInfo *info, Bytes contents, bool *added,
                    Error *error)
{
    LogName log;
    return store_name_log(&log, shelf_names[shelf], info->id.hex, error) &&
           WITH_ROOM(store, contents.size, error,
                     store->files->put(store, log.text, info, contents, added, error));
}

bool store_file_put(Store *store, Shelf shelf, const Client *client, Bytes contents, Digest *name,
                    Error *error)
{
    *name = digest_of(contents);
    FileInfo info = {*name, *client, contents.size,
                     .hold = client_is_anonymous(client) ? HOLD_WHILE_USED : HOLD_UNTIL_DELETED};
    return store_file_add(store, shelf, &info, contents, &(bool){false}, error);
}

bool store_file_get(Store *store, Shelf shelf, const Digest *name, Buffer *contents, Error *error)
{
    LogName log;
    size_t length;
    return store_name_log(&log, shelf_names[shelf], name->hex, error) &&
           store->logs->read(store, log.text, 1, 1, contents, &length, error) &&
           (length > 0 || no_file(shelf, name, error));
}

bool store_file_info(Store *store, Shelf shelf, const Digest *name, FileInfo *info, Error *error)
{
    LogName log;
    bool found;
    *info = (FileInfo){.id = *name};
    return store_name_log(&log, shelf_names[shelf], name->hex, error) &&
           store->files->info(store, log.text, info, &found, error) &&
           (found || no_file(shelf, name, error));
}

bool store_file_use(Store *store, Shelf shelf, const Digest *name, Hold hold, Error *error)
{
    LogName log;
    bool found;
    return store_name_log(&log, shelf_names[shelf], name->hex, error) &&
           WITH_ROOM(store, 0, error, store->files->use(store, log.text, hold, &found, error)) &&
           (found || no_file(shelf, name, error));
}

bool store_file_list(Store *store, Shelf shelf, size_t first, size_t count, Buffer *infos,
                     Error *error)
{
    return count == 0 ||
           (store->files->list(store, shelf_names[shelf], first, count, infos, error) &&
            (!infos->failed || error_no_memory(error)));
}

bool store_file_delete(Store *store, Shelf shelf, const Digest *name, Error *error)
{
    LogName log;
    bool found;
    Hold hold;
    return store_name_log(&log, shelf_names[shelf], name->hex, error) &&
           WITH_ROOM(store, 0, error,
                     store->files->remove(store, log.text, &found, &hold, error)) &&
           (found || no_file(shelf, name, error)) &&
           (hold != HOLD_FOR_EVER ||
            error_set(error, ERROR_INVALID, "an assignment uses this %s", shelf_names[shelf]));
}

bool store_next_asset(Bytes *text, Digest *name)
{
    static const char scheme[] = "asset:";
    const size_t length = sizeof scheme - 1;
    for (const uint8_t *at;
         text->size > 0 && (at = memmem(text->data, text->size, scheme, length));) {
        *text = (Bytes){at + length, text->size - (size_t)(at + length - text->data)};
        char digits[DIGEST_LENGTH + 1] = "";
        memcpy(digits, text->data, text->size < DIGEST_LENGTH ? text->size : DIGEST_LENGTH);
        if (digest_parse(digits, name)) {
            *text = (Bytes){text->data + DIGEST_LENGTH, text->size - DIGEST_LENGTH};
            return true;
        }
    }
    return false;
}
