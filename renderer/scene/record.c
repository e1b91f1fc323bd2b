/* Walks a Record's table: to read a JSON object into its struct, to write it back, to hash it. */
#include <string.h>

#include "renderer/scene/field.h"

typedef LIST_OF(char) AnyList;

static int variant_of(const Record *record, const void *in)
{
    return record->variants ? *(const int *)((const char *)in + record->fields[0].offset) : 0;
}

size_t record_fields(const Record *record, int variant, const Field *fields[MOST_FIELDS])
{
    size_t count = 0;
    for (const Field *row = record->fields; row < record->fields + record->field_count; row++) {
        bool belongs =
            record->variants != VARIANTS_STRICT || !row->only || (row->only & ONLY(variant));
        if (row->name && belongs && count < MOST_FIELDS)
            fields[count++] = row;
        for (const Field *own = row->name ? NULL : record->kind_fields(variant); own && own->name;
             own++)
            if (own->slot == row->slot && count < MOST_FIELDS)
                fields[count++] = own;
    }
    return count;
}

bool field_check_limit(Reader *reader, const Field *field, double amount)
{
    if (!field->limit)
        return true;
    size_t offset = (size_t)((const char *)field->limit - (const char *)&default_limits), limit;
    memcpy(&limit, (const char *)&reader->scene->limits + offset, sizeof limit);
    return amount <= (double)limit ||
           reader_refuse(reader, NULL, "%.0f is past the limit of %zu for %s", amount, limit,
                         field->name);
}

bool field_read(Reader *reader, const Field *field, json_t *value, void *record)
{
    if (!value && (field->flags & (OPTIONAL | DERIVED)))
        return true;
    if (!value && (field->flags & REQUIRED))
        return reader_fail(reader, NULL, "\"%s\" is missing: %s", field->name, field->meaning);
    Place place;
    reader_enter(reader, &place, field->name, 0);
    return reader_leave(reader,
                        field->type->read(reader, field, value, (char *)record + field->offset));
}

typedef struct {
    const char *items[2 * MOST_FIELDS];
    size_t count;
} Names;

static bool names_have(const Names *names, const char *name)
{
    for (size_t i = 0; i < names->count; i++)
        if (strcmp(name, names->items[i]) == 0)
            return true;
    return false;
}

static void names_add(Names *names, const Record *record, int variant)
{
    const Field *fields[MOST_FIELDS];
    for (size_t i = 0, count = record_fields(record, variant, fields); i < count; i++)
        if (!names_have(names, fields[i]->name) && names->count < COUNT_OF(names->items))
            names->items[names->count++] = fields[i]->name;
}

/* Fails on the first key that this variant lacks; a variant of -1 has every key. */
static bool check_keys(Reader *reader, const Record *record, json_t *value, int variant)
{
    Names all = {0}, known = {0};
    for (int i = 0; record->variants && record->fields[0].choices[i]; i++)
        names_add(&all, record, i);
    if (variant < 0)
        known = all;
    else
        names_add(&known, record, variant);

    const char *key;
    json_t *member;
    json_object_foreach(value, key, member) {
        if (names_have(&known, key))
            continue;
        char what[64] = "key";
        if (names_have(&all, key))
            snprintf(what, sizeof what, "key for type \"%s\"", record->fields[0].choices[variant]);
        return reader_unknown(reader, key, what, key, known.items, known.count);
    }
    return true;
}

static bool read_variant(Reader *reader, const Record *record, json_t *value, void *out)
{
    const Field *field = &record->fields[0];
    json_t *choice = json_object_get(value, field->name);
    if (!choice && (field->flags & REQUIRED) && !check_keys(reader, record, value, -1))
        return false;
    return field_read(reader, field, choice, out);
}

static bool read_fields(Reader *reader, const Record *record, json_t *value, void *out)
{
    size_t first = record->variants ? 1 : 0, found = 0;
    if (first && !read_variant(reader, record, value, out))
        return false;
    int variant = variant_of(record, out);

    /* A misspelt key is reported before the key that it was meant to be is missed. */
    json_t *members[MOST_FIELDS] = {0};
    const Field *fields[MOST_FIELDS];
    size_t count = record_fields(record, variant, fields);
    for (size_t i = 0; i < count && found < json_object_size(value); i++)
        found += (members[i] = json_object_get(value, fields[i]->name)) != NULL;
    if (found < json_object_size(value))
        return check_keys(reader, record, value, variant);

    for (size_t i = first; i < count; i++)
        if (!field_read(reader, fields[i], members[i], out))
            return false;
    return true;
}

bool record_read(Reader *reader, const Record *record, json_t *value, void *out)
{
    if (value && !json_is_object(value))
        return reader_expected(reader, "an object, between { and }", value);
    return (!record->begin || record->begin(reader, out)) &&
           read_fields(reader, record, value, out) &&
           (!record->finish || record->finish(reader, value, out));
}

static bool is_left_out(const Field *field, const char *in)
{
    if (!(field->flags & OPTIONAL))
        return false;
    for (size_t i = 0; i < field->type->size; i++)
        if (in[i])
            return false;
    return true;
}

json_t *record_write(const Record *record, const void *in)
{
    json_t *object = json_object();
    const Field *fields[MOST_FIELDS];
    for (size_t i = 0, count = record_fields(record, variant_of(record, in), fields);
         object && i < count; i++) {
        const Field *field = fields[i];
        const char *member = (const char *)in + field->offset;
        if (is_left_out(field, member))
            continue;
        if (json_object_set_new_nocheck(object, field->name, field->type->write(field, member))) {
            json_decref(object);
            return NULL;
        }
    }
    return object;
}

void hash_bytes(Hasher *hasher, const void *data, size_t size)
{
    if (size)
        sha256_update(hasher, size, data);
}

void record_hash(Hasher *hasher, const Record *record, const void *in)
{
    const Field *fields[MOST_FIELDS];
    for (size_t i = 0, count = record_fields(record, variant_of(record, in), fields); i < count;
         i++) {
        const Field *field = fields[i];
        const char *member = (const char *)in + field->offset;
        if (field->flags & COSMETIC)
            continue;
        if (field->flags & RARELY_OFF)
            hash_bytes(hasher, field->name, *(const bool *)member ? 0 : strlen(field->name));
        else if (field->type->hash)
            field->type->hash(hasher, field, member);
        else
            hash_bytes(hasher, member, field->type->size);
    }
}

/* A record inside another. */

static bool nested_read(Reader *reader, const Field *field, json_t *value, void *out)
{
    return record_read(reader, field->record, value, out);
}

static json_t *nested_write(const Field *field, const void *in)
{
    return record_write(field->record, in);
}

static void nested_hash(Hasher *hasher, const Field *field, const void *in)
{
    record_hash(hasher, field->record, in);
}

static json_t *nested_describe(const Field *field)
{
    return record_reference(field->record);
}

const FieldType record_type = {"record",     0,           nested_read,
                               nested_write, nested_hash, nested_describe};

/* A pointer to a record that may be absent. */

static bool optional_read(Reader *reader, const Field *field, json_t *value, void *out)
{
    void *record = reader_alloc(reader, 1, field->record->size);
    memcpy(out, &record, sizeof record);
    return record && record_read(reader, field->record, value, record);
}

static json_t *optional_write(const Field *field, const void *in)
{
    return record_write(field->record, *(void *const *)in);
}

static void optional_hash(Hasher *hasher, const Field *field, const void *in)
{
    const void *record = *(void *const *)in;
    hash_bytes(hasher, &(bool){record != NULL}, sizeof(bool));
    if (record)
        record_hash(hasher, field->record, record);
}

const FieldType optional_record_type = {"record",       sizeof(void *), optional_read,
                                        optional_write, optional_hash,  nested_describe};

/* A LIST_OF records. */

static bool list_read(Reader *reader, const Field *field, json_t *value, void *out)
{
    if (value && !json_is_array(value))
        return reader_expected(reader, "a list, between [ and ]", value);
    AnyList list = {.count = json_array_size(value)};
    if (!field_check_limit(reader, field, (double)list.count))
        return false;
    list.items = reader_alloc(reader, list.count, field->record->size);
    memcpy(out, &list, sizeof list);
    bool ok = list.items != NULL;
    for (size_t i = 0; ok && i < list.count; i++) {
        Place place;
        reader_enter(reader, &place, NULL, i);
        ok = reader_leave(reader, record_read(reader, field->record, json_array_get(value, i),
                                              list.items + i * field->record->size));
    }
    return ok;
}

static json_t *list_write(const Field *field, const void *in)
{
    AnyList list;
    memcpy(&list, in, sizeof list);
    json_t *items = json_array();
    for (size_t i = 0; items && i < list.count; i++)
        items = list_add(items, record_write(field->record, list.items + i * field->record->size));
    return items;
}

static void list_hash(Hasher *hasher, const Field *field, const void *in)
{
    AnyList list;
    memcpy(&list, in, sizeof list);
    hash_bytes(hasher, &list.count, sizeof list.count);
    for (size_t i = 0; i < list.count; i++)
        record_hash(hasher, field->record, list.items + i * field->record->size);
}

static json_t *list_describe(const Field *field)
{
    return schema_of_list(record_reference(field->record));
}

const FieldType list_type = {"list",     sizeof(AnyList), list_read,
                             list_write, list_hash,       list_describe};
