/* What goes wrong when a student's program writes an image file by hand, in any format. */
#include <stdio.h>
#include <string.h>

#include "renderer/base/text.h"
#include "renderer/image/readers.h"

static bool is_text_byte(uint8_t byte)
{
    return byte >= ' ' || (byte >= '\b' && byte <= '\r') || byte == '\x1b';
}

/* Whether the data has `count` line feeds, and a carriage return before each. */
static bool was_written_as_text(Bytes data, size_t count)
{
    size_t feeds = 0, pairs = 0;
    for (size_t i = 0; i < data.size; i++) {
        feeds += data.data[i] == '\n';
        pairs += data.data[i] == '\n' && i > 0 && data.data[i - 1] == '\r';
    }
    return pairs == feeds && pairs == count;
}

static const char *cause_of_surplus(const Image *image, size_t found, size_t needed, Bytes data)
{
    size_t width = (size_t)image->width, height = (size_t)image->height;
    size_t each = needed / (width * height), row = needed / height;
    if (found == (each + 1) * width * height)
        return "Each pixel has one value too many, probably alpha.";
    if (found == 2 * needed || found == 4 * needed || found == 8 * needed)
        return data.size ? "Write each channel as one byte, not as an int, a float or a double."
                         : "Is the header's size right, and is each pixel written only once?";
    if (found == (row + each) * height || found == (row + each) * (height + 1))
        return "Each row has one pixel too many; loop while x < width, not x <= width.";
    if (found == row * (height + 1))
        return "There is one row too many; loop while y < height, not y <= height.";
    if (was_written_as_text(data, found - needed))
        return "It was " IMAGE_TEXT_MODE ".";
    return "Check the size in the header, and print messages to standard error.";
}

void image_note_surplus(Image *image, size_t found, size_t needed, Bytes data)
{
    snprintf(image->flaw, sizeof image->flaw,
             "The %s file holds %zu %s, where %dx%d pixels need %zu. %s",
             image_format_name(image->format), found, data.size ? "bytes of pixels" : "values",
             image->width, image->height, needed, cause_of_surplus(image, found, needed, data));
}

bool image_is_message(Bytes bytes)
{
    for (size_t i = 0; i < bytes.size; i++)
        if (!is_text_byte(bytes.data[i]) || bytes.data[i] >= 0x7F)
            return false;
    return true;
}

static bool has_at(Bytes file, size_t offset, const char *bytes, size_t size)
{
    return offset + size <= file.size && memcmp(file.data + offset, bytes, size) == 0;
}

bool image_refuse_unknown(Bytes file, Error *error)
{
    if (has_at(file, 0, "\xFF\xFE", 2) &&
        (has_at(file, 4, "P\0N\0G", 5) || has_at(file, 2, "B\0M\0", 4) ||
         has_at(file, 14, "J\0F\0I\0F", 7) || has_at(file, 2, "\0\0\0\0\2\0", 6)))
        return error_set(error, ERROR_INVALID, "this image was " IMAGE_REENCODED);
    if (has_at(file, 0, "BM", 2) && has_at(file, 16, "\x28\0\0\0", 4))
        return error_set(error, ERROR_INVALID,
                         "this BMP's file header has 16 bytes, not 14, as when a struct is written "
                         "with its padding; write the fields one by one");
    return error_set(error, ERROR_INVALID, "this is not a PNG, JPEG, PPM, BMP or TGA image");
}

Bytes image_find(Bytes file, Buffer *storage, Bytes *before)
{
    enum { MOST_TEXT = 1 << 20, MOST_TRIES = 16 };
    Bytes text;
    Error ignored;
    *before = (Bytes){0};
    if (image_detect(file) != IMAGE_UNKNOWN)
        return file;
    if (!bytes_start_with(file, "\xFF\xFE") || !text_decode(file, storage, &text, &ignored))
        text = file;
    for (size_t at = 1, tries = 0;
         at < text.size && at < MOST_TEXT && tries < MOST_TRIES && is_text_byte(text.data[at - 1]);
         at++) {
        Bytes rest = {text.data + at, text.size - at};
        Image header;
        bool may_start = rest.data[0] == 0 || strchr("PB\x89\xFF", rest.data[0]);
        if (!may_start || image_detect(rest) == IMAGE_UNKNOWN)
            continue;
        tries++;
        if (image_measure(rest, &header, &ignored)) {
            *before = (Bytes){text.data, at};
            return rest;
        }
    }
    return file;
}
