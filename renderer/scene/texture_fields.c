/* Textures, and the paints that may be one. */
#include "renderer/scene/field.h"

static const char *const texture_types[] = {"checker", "image", NULL};
static const char *const filters[] = {"bilinear", "nearest", NULL};

enum { CHECKER = ONLY(TEXTURE_CHECKER), IMAGE = ONLY(TEXTURE_IMAGE) };

static const Field texture_fields[] = {
    {FIELD(Texture, type, choice, "\"checker\" or \"image\""), .flags = REQUIRED,
     .choices = texture_types},
    {FIELD(Texture, colors, colors, "the two colours of the cubes"), .only = CHECKER,
     .flags = REQUIRED},
    {FIELD(Texture, size, number, "the edge of one cube, in the object's own space"),
     .only = CHECKER, .flags = POSITIVE, .preset = {1}, .slider = {0.05, 4}},
    {FIELD(Texture, src, texture_source, "an image file, such as a PNG or JPEG"), .only = IMAGE,
     .flags = REQUIRED},
    {FIELD(Texture, repeat, pair, "how often the image repeats along u and v"), .only = IMAGE,
     .preset = {1, 1}},
    {FIELD(Texture, filter, choice, "how to read between texels"), .only = IMAGE,
     .choices = filters},
    {FIELD(Texture, encoding, encoding, "how the image stores light; by default, as the output"),
     .only = IMAGE, .flags = DERIVED},
    {FIELD(Texture, blend, number, "the image's share; the rest is the base colour"), .only = IMAGE,
     .flags = NOT_NEGATIVE | AT_MOST, .most = 1, .preset = {1}, .slider = {0, 1}},
    {FIELD(Texture, base, color, "the colour that the image is blended with"), .only = IMAGE},
};

static bool texture_finish(Reader *reader, json_t *value, void *out)
{
    Texture *texture = out;
    if (!json_object_get(value, "encoding"))
        texture->encoding = reader->scene->image.encoding;
    return true;
}

const Record texture_record = {RECORD(Texture, "texture", texture_fields),
                               .variants = VARIANTS_STRICT, .finish = texture_finish};

/* A paint is a colour or a texture. */

static const Field texture_field = {.record = &texture_record};

static bool paint_read(Reader *reader, const Field *field, json_t *value, void *out)
{
    Paint *paint = out;
    if (json_is_object(value))
        return optional_record_type.read(reader, &texture_field, value, &paint->texture);
    return color_type.read(reader, field, value, &paint->color);
}

static json_t *paint_write(const Field *field, const void *in)
{
    const Paint *paint = in;
    return paint->texture ? record_write(&texture_record, paint->texture)
                          : color_type.write(field, &paint->color);
}

static void paint_hash(Hasher *hasher, const Field *field, const void *in)
{
    (void)field;
    const Paint *paint = in;
    hash_bytes(hasher, &paint->color, sizeof paint->color);
    optional_record_type.hash(hasher, &texture_field, &paint->texture);
}

static json_t *paint_describe(const Field *field)
{
    json_t *schema = color_type.describe(field);
    json_array_append_new(json_object_get(schema, "anyOf"), record_reference(&texture_record));
    return schema;
}

const FieldType paint_type = {"paint",     sizeof(Paint), paint_read,
                              paint_write, paint_hash,    paint_describe};

double paint_largest(const Paint *paint)
{
    const Texture *texture = paint->texture;
    if (!texture)
        return rgb_largest(paint->color);
    if (texture->type == TEXTURE_CHECKER)
        return fmax(rgb_largest(texture->colors[0]), rgb_largest(texture->colors[1]));
    return texture->blend + (1 - texture->blend) * rgb_largest(texture->base);
}
