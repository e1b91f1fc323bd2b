/* The scene format as tables. A Record lists the Fields of one struct, and each field's FieldType
 * knows how to read, write, hash and describe it. So one row gives a key its default, its checks,
 * its place in the canonical form and the cache key, its schema and its "did you mean". */
#pragma once

#include "renderer/scene/reader.h"

typedef struct Field Field;
typedef struct Record Record;
typedef struct sha256_ctx Hasher;

typedef struct {
    const char *name; /* the schema's "x-kind" */
    size_t size;
    /* `out` starts zeroed; a NULL value asks for the field's default. */
    bool (*read)(Reader *reader, const Field *field, json_t *value, void *out);
    json_t *(*write)(const Field *field, const void *in);
    /* NULL: its bytes. */
    void (*hash)(Hasher *hasher, const Field *field, const void *in);
    json_t *(*describe)(const Field *field);
} FieldType;

enum {
    REQUIRED = 1 << 0,
    OPTIONAL = 1 << 1, /* no default: left out, it stays zero and is not written */
    DERIVED = 1 << 2,  /* its default depends on other fields; the record's finish() sets it */
    COSMETIC = 1 << 3, /* not hashed */
    AT_LEAST = 1 << 4, /* bounds, by `least` and `most` */
    ABOVE = 1 << 5,
    AT_MOST = 1 << 6,
    BELOW = 1 << 7,
    EITHER_END = 1 << 8,     /* nothing between the two will do */
    RARELY_OFF = 1 << 9,     /* a switch that is hashed only when off, to keep older cache keys */
    NOT_NEGATIVE = AT_LEAST, /* with `least` left at 0 */
    POSITIVE = ABOVE,
};

struct Field {
    const char *name, *meaning, *symbol;
    const FieldType *type;
    size_t offset;
    unsigned flags;
    unsigned only; /* the variants that have it, by ONLY(); 0 for all */
    double preset[3];
    double least, most;
    double slider[2];           /* the range that is worth exploring */
    const size_t *limit;        /* the member of default_limits whose like bounds it */
    const char *const *choices; /* NULL-terminated */
    const Record *record;
    int slot; /* of a kind's own field, and of the row that stands for it; see KIND_FIELDS */
};

#define FIELD(Struct, member, kind, what) \
    .name = #member, .offset = offsetof(Struct, member), .type = &kind##_type, .meaning = (what)
/* A member of a kind's own struct, which lies in the `own` bytes of a Host. */
#define OWN_FIELD(Host, Struct, member, kind, what)                   \
    .name = #member,                                                  \
    .offset = offsetof(Host, own) + offsetof(Struct, member) +        \
              0 * sizeof(char[sizeof(Struct) <= OWN_BYTES ? 1 : -1]), \
    .type = &kind##_type, .meaning = (what)
/* The row that stands for the chosen kind's own fields with this slot. */
#define KIND_FIELDS(number) .slot = (number)
#define ONLY(variant) (1u << (variant))
#define SAMPLE_COUNT \
    .flags = POSITIVE | AT_MOST, .most = MOST_SAMPLES, .limit = &default_limits.samples

#define SHADING_FIELD                                                                         \
    FIELD(Object, shading, choice,                                                            \
          "light each face, each vertex or each pixel; auto is smooth if there are normals"), \
        .choices = shading_names

extern const char *const shading_names[];

typedef enum {
    VARIANTS_NONE,
    VARIANTS_STRICT,  /* the first field chooses which others exist */
    VARIANTS_LENIENT, /* it chooses which others matter; all are accepted */
} Variants;

enum { MOST_FIELDS = 40 };

struct Record {
    const char *name;
    size_t size;
    const Field *fields;
    size_t field_count;
    Variants variants;
    /* Needed for KIND_FIELDS. The list ends with {0}; a variant with none may give NULL. */
    const Field *(*kind_fields)(int variant);
    /* Both optional. finish() checks fields against each other and sets DERIVED defaults. */
    bool (*begin)(Reader *reader, void *out);
    bool (*finish)(Reader *reader, json_t *value, void *out);
};

#define RECORD(Struct, title, table) \
    .name = (title), .size = sizeof(Struct), .fields = (table), .field_count = COUNT_OF(table)

/* record.c. Writers and describers return new references, or NULL if memory runs out. */
bool field_read(Reader *reader, const Field *field, json_t *value, void *record);
bool field_check_limit(Reader *reader, const Field *field, double amount);
/* Lists the fields of one variant, in order, and returns their number. */
size_t record_fields(const Record *record, int variant, const Field *fields[MOST_FIELDS]);
bool record_read(Reader *reader, const Record *record, json_t *value, void *out);
json_t *record_write(const Record *record, const void *in);
void record_hash(Hasher *hasher, const Record *record, const void *in);
void hash_bytes(Hasher *hasher, const void *data, size_t size);
extern const FieldType record_type, optional_record_type, list_type;

/* schema.c */
json_t *field_describe(const Field *field);
json_t *record_reference(const Record *record);
json_t *schema_of_tuple(json_t *item, size_t count);
json_t *schema_of_list(json_t *item);
json_t *schema_of_number(void);

/* plain_types.c */
bool read_numbers(Reader *reader, json_t *value, size_t count, const char *form, double *out);
json_t *write_number(double number);
json_t *write_numbers(const double *numbers, size_t count);
/* Appends a new reference to a list; if either is NULL, releases the other and gives NULL. */
json_t *list_add(json_t *list, json_t *item);
extern const FieldType number_type, integer_type, boolean_type, choice_type, text_type, vector_type,
    direction_type, pair_type;

/* source_type.c. Once a scene is read, this fails for the paths that it may not open. */
bool sources_check_paths(Reader *reader);
extern const FieldType source_type, texture_source_type;

/* object_fields.c. Adds to the scene's triangles, and blames `key` if they pass the limit. */
bool count_triangles(Reader *reader, const char *key, double count);

extern const FieldType attenuation_type;                            /* light_fields.c */
extern const FieldType color_type, colors_type, encoding_type;      /* color_types.c */
extern const FieldType points_type, uvs_type, faces_type;           /* mesh_types.c */
extern const FieldType transform_type;                              /* transform_type.c */
extern const FieldType material_type, materials_type, palette_type; /* material_types.c */
extern const FieldType channel_type;                                /* texture_fields.c */

extern const Record scene_record, render_record, image_record, camera_record, fog_record,
    occlusion_record, light_record, attenuation_record, material_record, texture_record,
    object_record, rotation_record;
