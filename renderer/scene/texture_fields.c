/* Textures, and the channels of a material, which may be one. */
#include "renderer/textures/kind.h"

static const char *const texture_types[KIND_COUNT(TEXTURES(KIND_MARK)) + 1] = {TEXTURES(KIND_NAME)};

static const Field texture_fields[] = {
    {FIELD(Texture, type, choice, "the kind of texture, such as \"checker\" or \"image\""),
     .flags = REQUIRED, .choices = texture_types},
    {KIND_FIELDS(0)},
};

static const Field *own_fields(int type)
{
    return texture_kind((TextureType)type)->fields;
}

static bool texture_finish(Reader *reader, json_t *value, void *out)
{
    Texture *texture = out;
    if (!json_object_get(value, "encoding"))
        texture->encoding = reader->scene->image.encoding;
    return true;
}

const Record texture_record = {RECORD(Texture, "texture", texture_fields),
                               .variants = VARIANTS_STRICT, .kind_fields = own_fields,
                               .finish = texture_finish};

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
    return rgb_largest(texture ? texture_kind(texture->type)->brightest(texture) : channel->color);
}
