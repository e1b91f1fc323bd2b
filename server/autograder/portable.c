#include "server/autograder/portable.h"

#include <string.h>

#include "renderer/base/file.h"
#include "renderer/base/text.h"
#include "renderer/scene/types.h"
#include "server/grading/members.h"
#include "server/grading/test_data.h"

typedef struct {
    const Limits *limits;
    Uploader uploader;
    json_t *common_set; /* the assignment's own "set", or NULL */
    json_t *sent;       /* has the hash of each upload as a key */
    Error *error;
} Making;

static bool put(const Making *m, json_t *object, const char *key, json_t *value)
{
    return json_object_set_new(object, key, value) == 0 || error_no_memory(m->error);
}

/* Uploads the file that a member names, and writes its "asset:…" there. */
static bool upload(const Making *m, json_t *object, const char *key, const Buffer *file)
{
    Digest digest = digest_of(buffer_bytes(file));
    return (json_object_get(m->sent, digest.hex) ||
            (m->uploader.upload(m->uploader.context, buffer_bytes(file), member_text(object, key),
                                m->error) &&
             put(m, m->sent, digest.hex, json_null()))) &&
           put(m, object, key, json_sprintf("asset:%s", digest.hex));
}

static bool upload_sources(const Making *m, const Scene *scene, json_t *value)
{
    const Source *source = json_is_string(json_object_get(value, "src")) ? scene->sources : NULL;
    while (source && strcmp(source->text, member_text(value, "src")) != 0)
        source = source->next;
    bool ok = !source || !source->is_path || upload(m, value, "src", &source->contents);
    const char *key;
    size_t i;
    json_t *inner;
    json_object_foreach(value, key, inner)
        ok = ok && upload_sources(m, scene, inner);
    json_array_foreach(value, i, inner)
        ok = ok && upload_sources(m, scene, inner);
    return ok;
}

/* The scene as its author wrote it, if that is all that it needs. Else NULL. */
static json_t *scene_as_written(const Making *m, const Test *test)
{
    if (test->data->scene_files.count > (test->path ? 1 : 0))
        return NULL;
    if (!test->path)
        return json_incref(test->scene);
    Buffer file = {0}, storage = {0};
    Bytes text;
    Error unreadable;
    json_t *scene = file_read(test->path, m->limits->scene_bytes, &file, &unreadable) &&
                            text_decode(buffer_bytes(&file), &storage, &text, &unreadable) &&
                            !memchr(text.data, 0, text.size)
                        ? json_sprintf("%.*s%s", (int)text.size, (const char *)text.data,
                                       memchr(text.data, '\n', text.size) ? "" : "\n")
                        : NULL;
    buffer_free(&file);
    buffer_free(&storage);
    return scene;
}

/* A scene that is written out has its changes made already, so they must not be made again. The
 * profile's other settings stay. */
static bool write_scene_out(const Making *m, const Test *test, json_t *entry)
{
    json_object_del(entry, "set");
    json_t *profile = test->profile.document;
    if (test->profile.set) {
        json_t *rest = json_pack("{sO*}", "compare", json_object_get(profile, "compare"));
        if (!put(m, entry, "profile", rest))
            return false;
    }
    return put(m, entry, "scene", scene_to_json(test->data->scene)) &&
           upload_sources(m, test->data->scene, json_object_get(entry, "scene"));
}

/* The assignment's changes move into the tests, since only some of them still need those. */
static bool inherit_changes(const Making *m, json_t *entry)
{
    Profile both = {0};
    json_t *own = json_object_get(entry, "set");
    bool ok = !m->common_set || (profile_add_changes(&both, m->common_set, m->error) &&
                                 (!own || profile_add_changes(&both, own, m->error)) &&
                                 (!both.set || put(m, entry, "set", json_incref(both.set))));
    profile_free(&both);
    return ok;
}

static bool make_test(const Making *m, const Test *test, json_t *entry)
{
    const TestData *data = test->data;
    json_t *written = data->scene ? scene_as_written(m, test) : NULL;
    return (written ? put(m, entry, "scene", written) && inherit_changes(m, entry)
                    : !data->scene || write_scene_out(m, test, entry)) &&
           (!test->reference || upload(m, entry, "reference", &data->reference)) &&
           (!test->mask || upload(m, entry, "mask", &data->mask));
}

/* Reads the result as the server will. A scene's digest covers all that can change a pixel. */
static bool check_same(const Assignment *original, json_t *document, const Limits *limits,
                       Error *error)
{
    Assignment copy;
    bool ok = assignment_from_json(json_incref(document), NULL, limits, &copy, error);
    for (size_t i = 0; ok && i < copy.count; i++) {
        const Scene *own = original->tests[i].data->scene;
        Scene *scene = own ? assignment_read_scene(&copy.tests[i], limits, error) : NULL;
        ok = !own || (scene && (strcmp(scene_digest(scene).hex, scene_digest(own).hex) == 0 ||
                                error_set(error, ERROR_INVALID,
                                          "the test \"%s\" would give another image on a server",
                                          copy.tests[i].name)));
        scene_destroy(scene);
    }
    assignment_free(&copy);
    return ok;
}

json_t *portable_make(const Assignment *assignment, const Limits *limits, Uploader uploader,
                      Error *error)
{
    json_t *document = json_deep_copy(assignment->document);
    Making m = {limits, uploader, json_object_get(assignment->document, "set"), json_object(),
                error};
    bool ok = (document && m.sent) || error_no_memory(error);
    json_object_del(document, "set");
    for (size_t i = 0; ok && i < assignment->count; i++)
        ok = make_test(&m, &assignment->tests[i],
                       json_array_get(json_object_get(document, "tests"), i));
    json_decref(m.sent);
    if (ok && check_same(assignment, document, limits, error))
        return document;
    json_decref(document);
    return NULL;
}
