/* Textures, and the channels of a material, which may be one. */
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

/* A channel is a colour or a texture. */

static const Field texture_field = {.record = &texture_record};

static bool channel_read(Reader *reader, const Field *field, json_t *value, void *out)
{
    Channel *channel = out;
    if (json_is_object(value))
        return optional_record_type.read(reader, &texture_field, value, &channel->texture);
    return color_type.read(reader, field, value, &channel->color);
}

static json_t *channel_write(const Field *field, const void *in)
{
    const Channel *channel = in;
    return channel->texture ? record_write(&texture_record, channel->texture)
                            : color_type.write(field, &channel->color);
}

static void channel_hash(Hasher *hasher, const Field *field, const void *in)
{
    (void)field;
    const Channel *channel = in;
    hash_bytes(hasher, &channel->color, sizeof channel->color);
    optional_record_type.hash(hasher, &texture_field, &channel->texture);
}

static json_t *channel_describe(const Field *field)
{
    json_t *schema = color_type.describe(field);
    json_array_append_new(json_object_get(schema, "anyOf"), record_reference(&texture_record));
    return schema;
}

const FieldType channel_type = {"paint",       sizeof(Channel), channel_read,
                                channel_write, channel_hash,    channel_describe};

double channel_largest(const Channel *channel)
{
    const Texture *texture = channel->texture;
    if (!texture)
        return rgb_largest(channel->color);
    if (texture->type == TEXTURE_CHECKER)
        return fmax(rgb_largest(texture->colors[0]), rgb_largest(texture->colors[1]));
    return texture->blend + (1 - texture->blend) * rgb_largest(texture->base);
}
