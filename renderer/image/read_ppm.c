/* Netpbm's P3 and P6, and their grey forms P2 and P5. PowerShell saves a program's output as
 * UTF-16, so the text forms may come in any encoding. */
#include <inttypes.h>
#include <stdio.h>

#include "renderer/base/scan.h"
#include "renderer/base/text.h"
#include "renderer/image/readers.h"

typedef struct {
    Scanner scanner;
    bool binary;
    size_t channels, sample_size;
    int64_t most;
    Image *image;
    Error *error;
} PpmReader;

bool image_is_ppm(Bytes file)
{
    /* The first three characters, past any byte-order mark and a wide encoding's zeros. */
    char head[3] = {0};
    for (size_t i = 0, count = 0; i < file.size && i < 16 && count < sizeof head; i++)
        if (file.data[i] != 0 && (count > 0 || (file.data[i] < 0x80 && file.data[i] > ' ')))
            head[count++] = (char)file.data[i];
    return head[0] == 'P' && head[1] && strchr("2356", head[1]) && strchr(" \t\r\n#", head[2]);
}

static bool read_header_number(PpmReader *r, const char *what, int64_t *value)
{
    if (!scan_space(&r->scanner))
        return image_cut_short(r->image, 0, r->error);
    return scan_integer(&r->scanner, value) || scan_expected(&r->scanner, r->error, what);
}

static bool read_header(PpmReader *r, const Limits *limits)
{
    Scanner *s = &r->scanner;
    if (!scan_space(s) || s->end - s->at < 2 || s->at[0] != 'P')
        return scan_expected(s, r->error, "P3 or P6");
    r->binary = s->at[1] >= '5';
    r->channels = s->at[1] == '3' || s->at[1] == '6' ? 3 : 1;
    s->at += 2;
    int64_t width = 0, height = 0;
    if (!read_header_number(r, "the image's width", &width) ||
        !read_header_number(r, "the image's height", &height) ||
        !read_header_number(r, "the largest value, such as 255", &r->most))
        return false;
    if (r->most < 1 || r->most > UINT16_MAX)
        return scan_fail(s, r->error, "a PPM's largest value must be from 1 to 65535");
    r->sample_size = r->most > UINT8_MAX ? 2 : 1;
    return image_allocate(r->image, width, height, limits, r->error);
}

static size_t count_crlf(const uint8_t *at, const uint8_t *end)
{
    size_t count = 0;
    for (; end - at >= 2; at++)
        count += at[0] == '\r' && at[1] == '\n';
    return count;
}

static void check_binary_data(PpmReader *r, Bytes data, size_t needed)
{
    Image *image = r->image;
    Bytes rest = {data.data + needed, data.size - needed};
    size_t blanks = 0, digits = 0;
    while (blanks < rest.size && strchr(" \r\n", data.data[blanks]) && data.data[blanks])
        blanks++;
    while (digits < data.size && data.data[digits] &&
           strchr("0123456789 \t\r\n", data.data[digits]))
        digits++;
    if (rest.size > 0 && digits > needed)
        snprintf(image->flaw, sizeof image->flaw,
                 "The PPM header says P6, but the data is text, so the header should say P3. The "
                 "file holds %zu bytes of pixels, where %dx%d pixels need %zu.",
                 data.size, image->width, image->height, needed);
    else if (rest.size > 0 && blanks == rest.size)
        snprintf(image->flaw, sizeof image->flaw,
                 "The PPM file holds %zu bytes of pixels, where %dx%d pixels need %zu. A P6 header "
                 "ends with exactly one line break, and no blank line after it.",
                 data.size, image->width, image->height, needed);
    else if (!image_is_message(rest) || rest.size >= needed / (size_t)image->height)
        image_note_surplus(image, data.size, needed, data);
}

/* One blank should end the header. Programs also write CRLF or " \n", which the size gives away. */
static bool find_binary_data(PpmReader *r)
{
    Scanner *s = &r->scanner, line = *s;
    size_t row = (size_t)r->image->width * r->channels * r->sample_size;
    size_t needed = row * (size_t)r->image->height;
    if (scan_line_is_done(&line))
        scan_next_line(&line);
    bool crlf = line.at > s->at + 1 && line.at[-2] == '\r' && line.at[-1] == '\n';
    bool after_line =
        line.at > s->at && line.at[-1] == '\n' && (size_t)(s->end - line.at) >= needed;
    s->at = after_line ? line.at : s->at + (s->at < s->end);
    size_t size = (size_t)(s->end - s->at);
    if (size < needed)
        return image_cut_short(r->image, size / row, r->error);
    if (crlf && size > needed && count_crlf(s->at, s->at + needed) > 0 &&
        count_crlf(s->at, s->end) == size - needed)
        return error_set(r->error, ERROR_INVALID, "this P6 file was " IMAGE_TEXT_MODE);
    check_binary_data(r, (Bytes){s->at, size}, needed);
    return true;
}

/* How many whole numbers follow. */
static size_t count_values(Scanner s)
{
    size_t count = 0;
    for (int64_t value; scan_space(&s) && scan_integer(&s, &value);)
        count++;
    return count;
}

static bool refuse_word(PpmReader *r)
{
    Scanner ahead = r->scanner;
    Bytes word = scan_word(&ahead);
    double number;
    ahead = r->scanner;
    if (word.size == 0 || !image_is_message(word))
        return scan_fail(&r->scanner, r->error,
                         "the header says P3, but the data is binary; the header should say P6");
    scan_expected(&r->scanner, r->error, "a whole number");
    if (scan_number(&ahead, &number) || scan_non_number(&ahead))
        return false;
    return scan_fail(&r->scanner, r->error, "%s; print messages to standard error",
                     r->error->detail);
}

static bool read_sample(PpmReader *r, size_t pixel, uint8_t *sample)
{
    Scanner *s = &r->scanner;
    size_t width = (size_t)r->image->width;
    int64_t value;
    if (r->binary) {
        value = r->sample_size == 2 ? s->at[0] << 8 | s->at[1] : s->at[0];
        s->at += r->sample_size;
    } else if (!scan_space(s)) {
        return image_cut_short(r->image, pixel / width, r->error);
    } else if (!scan_integer(s, &value)) {
        return refuse_word(r);
    }
    if (value < 0 || value > r->most)
        return error_set(r->error, ERROR_INVALID,
                         "pixel (%zu, %zu) has the value %" PRId64 ", outside 0 to %" PRId64
                         "; clamp each colour, and look for NaN, before writing it",
                         pixel % width, pixel / width, value, r->most);
    *sample = image_byte((uint32_t)value, (uint32_t)r->most);
    return true;
}

static bool read_pixels(PpmReader *r)
{
    size_t count = (size_t)r->image->width * (size_t)r->image->height;
    for (size_t i = 0; i < count; i++) {
        uint8_t *pixel = r->image->pixels + 4 * i;
        for (size_t channel = 0; channel < r->channels; channel++)
            if (!read_sample(r, i, &pixel[channel]))
                return false;
        if (r->channels == 1)
            pixel[1] = pixel[2] = pixel[0];
        pixel[3] = 255;
    }
    return true;
}

/* Numbers that do not belong may be out of range too, and are then the likelier cause. */
static bool read_text_pixels(PpmReader *r)
{
    Image *image = r->image;
    Scanner start = r->scanner;
    size_t needed = (size_t)image->width * (size_t)image->height * r->channels;
    bool ok = read_pixels(r);
    size_t found = ok ? needed + count_values(r->scanner) : count_values(start);
    if (found > needed)
        image_note_surplus(image, found, needed, (Bytes){0});
    return ok || (found > needed && error_set(r->error, ERROR_INVALID, "%s", image->flaw));
}

bool image_read_ppm(Bytes file, const Limits *limits, Image *image, Error *error)
{
    Buffer storage = {0};
    Bytes text;
    bool ok = text_decode(file, &storage, &text, error);
    if (ok) {
        PpmReader r = {.scanner = scan_start(text), .image = image, .error = error};
        ok = read_header(&r, limits);
        if (ok && r.binary && storage.size > 0)
            ok = error_set(error, ERROR_INVALID, "this P6 file was " IMAGE_REENCODED);
        ok = ok && (r.binary ? find_binary_data(&r) && read_pixels(&r) : read_text_pixels(&r));
    }
    buffer_free(&storage);
    return ok;
}
