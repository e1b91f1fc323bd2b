/* Colours, and the encodings that stored colours are in. */
#include <stdlib.h>
#include <string.h>

#include "renderer/scene/field.h"

double encoding_decode(Encoding encoding, double stored)
{
    if (encoding != ENCODING_SRGB)
        return pow(stored, encoding);
    return stored <= 0.04045 ? stored / 12.92 : pow((stored + 0.055) / 1.055, 2.4);
}

static bool read_hex(Reader *reader, const char *text, double rgb[3])
{
    if (strlen(text) != 7 || text[0] != '#' || strspn(text + 1, "0123456789abcdefABCDEF") != 6)
        return reader_fail(reader, NULL,
                           "\"%.32s\" is not a colour; write \"#rrggbb\" or [r, g, b]", text);
    long bytes = strtol(text + 1, NULL, 16);
    for (int i = 0; i < 3; i++)
        rgb[i] = encoding_decode(reader->scene->image.encoding,
                                 (double)(bytes >> (16 - 8 * i) & 255) / 255);
    return true;
}

/* A field whose slider passes 1 is one where large values are natural. */
static void warn_of_bytes(Reader *reader, const Field *field, Rgb c)
{
    bool whole = c.r == floor(c.r) && c.g == floor(c.g) && c.b == floor(c.b);
    double suspect = field->slider[1] > 1 ? 127 : 10;
    if (whole && rgb_largest(c) > suspect && rgb_largest(c) <= 255)
        reader_warn(reader, NULL,
                    "colours run from 0 to 1, and this one looks like 0 to 255; did you mean "
                    "[%.3g, %.3g, %.3g] or \"#%02x%02x%02x\"?",
                    c.r / 255, c.g / 255, c.b / 255, (int)c.r, (int)c.g, (int)c.b);
}

static bool color_read(Reader *reader, const Field *field, json_t *value, void *out)
{
    static const Field grey = {.type = &number_type};
    double rgb[3] = {field->preset[0]};
    bool ok = true;
    if (json_is_string(value))
        ok = read_hex(reader, json_string_value(value), rgb);
    else if (value && !json_is_number(value))
        ok = read_numbers(reader, value, 3, "a colour: a number, [r, g, b] or \"#rrggbb\"", rgb);
    else if ((ok = !value || number_type.read(reader, &grey, value, rgb)))
        rgb[1] = rgb[2] = rgb[0];
    if (!ok)
        return false;
    if (rgb[0] < 0 || rgb[1] < 0 || rgb[2] < 0)
        return reader_fail(reader, NULL, "a colour cannot be negative");
    Rgb color = {rgb[0], rgb[1], rgb[2]};
    warn_of_bytes(reader, field, color);
    *(Rgb *)out = color;
    return true;
}

static json_t *color_write(const Field *field, const void *in)
{
    (void)field;
    const Rgb *c = in;
    if (c->r == c->g && c->g == c->b)
        return write_number(c->r);
    return write_numbers((double[]){c->r, c->g, c->b}, 3);
}

static json_t *color_describe(const Field *field)
{
    (void)field;
    json_t *channel = json_pack("{ss si}", "type", "number", "minimum", 0);
    return json_pack("{s[o o {ss ss}]}", "anyOf", json_incref(channel), schema_of_tuple(channel, 3),
                     "type", "string", "pattern", "^#[0-9a-fA-F]{6}$");
}

const FieldType color_type = {"color", sizeof(Rgb), color_read, color_write, NULL, color_describe};

static bool colors_read(Reader *reader, const Field *field, json_t *value, void *out)
{
    if (json_array_size(value) != 2)
        return reader_fail(reader, NULL, "expected a list of two colours");
    for (size_t i = 0; i < 2; i++) {
        Place place;
        reader_enter(reader, &place, NULL, i);
        if (!reader_leave(reader,
                          color_read(reader, field, json_array_get(value, i), (Rgb *)out + i)))
            return false;
    }
    return true;
}

static json_t *colors_write(const Field *field, const void *in)
{
    return json_pack("[oo]", color_write(field, in), color_write(field, (const Rgb *)in + 1));
}

static json_t *colors_describe(const Field *field)
{
    return schema_of_tuple(color_describe(field), 2);
}

const FieldType colors_type = {"colors", 2 * sizeof(Rgb), colors_read, colors_write,
                               NULL,     colors_describe};

static const char *const encoding_names[] = {"linear", "srgb", NULL};
static const Field named_encoding = {.name = "encoding", .choices = encoding_names};
static const Field gamma_encoding = {.flags = POSITIVE};

static bool encoding_read(Reader *reader, const Field *field, json_t *value, void *out)
{
    (void)field;
    if (json_is_number(value))
        return number_type.read(reader, &gamma_encoding, value, out);
    int choice = 0;
    if (!choice_type.read(reader, &named_encoding, value, &choice))
        return false;
    *(Encoding *)out = choice ? ENCODING_SRGB : ENCODING_LINEAR;
    return true;
}

static json_t *encoding_write(const Field *field, const void *in)
{
    (void)field;
    Encoding encoding = *(const Encoding *)in;
    if (encoding != ENCODING_LINEAR && encoding != ENCODING_SRGB)
        return write_number(encoding);
    return json_string(encoding_names[encoding == ENCODING_SRGB]);
}

static json_t *encoding_describe(const Field *field)
{
    (void)field;
    return json_pack("{s[oo]}", "anyOf", choice_type.describe(&named_encoding),
                     number_type.describe(&gamma_encoding));
}

const FieldType encoding_type = {"encoding", sizeof(Encoding), encoding_read, encoding_write,
                                 NULL,       encoding_describe};
