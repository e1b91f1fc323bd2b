/* What staff can do with stored scenes and assets: list them, and delete them. */
#include "server/routes/listing.h"
#include "server/routes/routes.h"

enum { BATCH = 500 };

/* One request's view of the scenes or the assets. */
typedef struct {
    const Service *service;
    Shelf shelf;
    json_t *users; /* for each asset that an assignment names, a set of such assignments */
} Shelves;

static bool note_user(void *users, const char *assignment, const Digest *asset, Error *error)
{
    return ((json_object_get(users, asset->hex) ||
             json_object_set_new(users, asset->hex, json_object()) == 0) &&
            json_object_set_new(json_object_get(users, asset->hex), assignment, json_true()) ==
                0) ||
           error_no_memory(error);
}

/* Drop `users` whatever this returns. */
static bool shelves_open(Shelves *s, const Request *request, Error *error)
{
    bool is_assets = bytes_start_with(bytes_of_string(request->path), "/v1/assets");
    *s = (Shelves){request->service, is_assets ? SHELF_ASSETS : SHELF_SCENES, json_object()};
    return (s->users || error_no_memory(error)) &&
           (!is_assets || store_assignment_assets(s->service->store, note_user, s->users, error));
}

static json_t *describe(const Shelves *s, const FileInfo *file)
{
    json_t *names = json_array(), *unused;
    const char *name;
    bool failed = false;
    json_object_foreach(json_object_get(s->users, file->id.hex), name, unused)
        failed |= json_array_append_new(names, json_string(name)) != 0;
    if (failed || s->shelf == SHELF_SCENES) {
        json_decref(names);
        names = NULL;
    }
    return failed ? NULL
                  : json_pack("{ss sI so so so so*}", "id", file->id.hex, "bytes",
                              (json_int_t)file->bytes, "client", listing_client(&file->client),
                              "stored", listing_time(file->stored), "used",
                              listing_time(file->used), "assignments", names);
}

static bool read_batch(const Shelves *s, size_t first, const Runner *runner, Buffer *batch,
                       size_t *count, Error *error)
{
    buffer_truncate(batch, 0);
    bool ok = (runner_keep_going(runner) || error_stopped(error)) &&
              store_file_list(s->service->store, s->shelf, first, BATCH, batch, error);
    *count = ok ? batch->size / sizeof(FileInfo) : 0;
    return ok;
}

bool handle_files_get(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    Shelves s = {0};
    Listing listing;
    Buffer batch = {0};
    bool ok = listing_begin(&listing, request, error) && shelves_open(&s, request, error);
    for (size_t first = 0, count = BATCH; ok && count == BATCH && !listing.has_more;
         first += BATCH) {
        ok = read_batch(&s, first, runner, &batch, &count, error);
        const FileInfo *files = (const FileInfo *)batch.data;
        for (size_t i = 0; ok && i < count; i++)
            ok = !listing_wants(&listing, &files[i].client) ||
                 listing_add(&listing, describe(&s, &files[i]), error);
    }
    buffer_free(&batch);
    json_decref(s.users);
    return listing_end(&listing, s.shelf == SHELF_ASSETS ? "assets" : "scenes", ok, reply, error);
}

/* ERROR_INVALID if an assignment uses it. */
static bool delete_file(const Shelves *s, const Digest *id, Error *error)
{
    void *user = json_object_iter(json_object_get(s->users, id->hex));
    if (user)
        return error_set(error, ERROR_INVALID,
                         "the assignment \"%s\" uses this asset, or an earlier version of it did",
                         json_object_iter_key(user));
    return store_file_delete(s->service->store, s->shelf, id, error);
}

bool handle_file_delete(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    (void)runner;
    Shelves s;
    Digest id;
    Bytes name = bytes_of_string(request->name);
    if (!digest_parse(request->name, &id) && !(store_next_asset(&name, &id) && name.size == 0))
        return error_set(error, ERROR_NOT_FOUND, "there is no \"%s\"; an id has 64 hex digits",
                         request->name);
    bool ok = shelves_open(&s, request, error) && delete_file(&s, &id, error);
    json_decref(s.users);
    if (ok) {
        cache_forget_aliases(renders_cache(request->service->renders));
        reply->status = 204;
    } else if (error->kind == ERROR_INVALID) {
        reply_problem(reply, 409, "%s", error->detail);
    }
    return ok || error->kind == ERROR_INVALID;
}

bool handle_files_delete(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    Shelves s = {0};
    Buffer batch = {0};
    size_t deleted = 0, kept = 0;
    const char *client = request_query(request, "client");
    bool ok = listing_require_client(request, error) && shelves_open(&s, request, error);
    for (size_t seen = 0, count = BATCH; ok && count == BATCH; seen += BATCH) {
        ok = read_batch(&s, seen - deleted, runner, &batch, &count, error);
        const FileInfo *files = (const FileInfo *)batch.data;
        for (size_t i = 0; ok && i < count; i++) {
            if (strcmp(files[i].client.name, client) != 0)
                continue;
            if (delete_file(&s, &files[i].id, error) || error->kind == ERROR_NOT_FOUND)
                deleted++;
            else if ((ok = error->kind == ERROR_INVALID))
                kept++;
        }
    }
    cache_forget_aliases(renders_cache(request->service->renders));
    buffer_free(&batch);
    json_decref(s.users);
    return ok && reply_json(
                     reply, 200,
                     json_pack("{sI sI}", "deleted", (json_int_t)deleted, "kept", (json_int_t)kept),
                     error);
}
