/* An image as its file stores it: no gamma or colour profile is ever applied. */
#pragma once

#include "renderer/base/bytes.h"
#include "renderer/base/limits.h"

typedef enum { IMAGE_UNKNOWN, IMAGE_PNG, IMAGE_JPEG, IMAGE_PPM, IMAGE_BMP, IMAGE_TGA } ImageFormat;

enum { IMAGE_FLAW_SIZE = 224 };

typedef struct {
    int width, height;
    uint8_t
        *pixels; /* R, G, B, A, top row first; from malloc. Other depths are rounded to 8 bits */
    ImageFormat format;
    /* Empty, or sentences on why the pixels may not be what the file's writer meant. */
    char flaw[IMAGE_FLAW_SIZE];
} Image;

ImageFormat image_detect(Bytes file);
/* The image within a program's output, and in `*before` any text that was printed first. Both point
 * into `file`, or into `storage`, which the caller frees. Without an image, it gives `file`. */
Bytes image_find(Bytes file, Buffer *storage, Bytes *before);
bool image_read(Bytes file, const Limits *limits, Image *image, Error *error);
/* Reads only the header, and leaves `pixels` NULL. */
bool image_measure(Bytes file, Image *image, Error *error);
/* Leaves the image as {0}. */
void image_free(Image *image);

/* "PNG", "JPEG" and so on. */
const char *image_format_name(ImageFormat format);
/* The end of `path` from its last dot, if that marks a kind of image that we read; else NULL. */
const char *image_extension(const char *path);
