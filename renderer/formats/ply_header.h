/* What a PLY file's header declares. */
#pragma once

#include "renderer/base/scan.h"

typedef enum { PLY_TEXT, PLY_LITTLE_ENDIAN, PLY_BIG_ENDIAN } PlyEncoding;

typedef struct {
    const char *name, *sized_name;
    size_t size;
    enum { PLY_SIGNED, PLY_UNSIGNED, PLY_REAL } kind;
} PlyType;

/* The properties that mean something to us. The first eight are a vertex's. */
typedef enum {
    PLY_X,
    PLY_Y,
    PLY_Z,
    PLY_U,
    PLY_V,
    PLY_NX,
    PLY_NY,
    PLY_NZ,
    PLY_CORNERS,
    PLY_CORNER_UVS,
    PLY_STRIP,
    PLY_UNUSED,
} PlyRole;

typedef struct {
    const PlyType *type;
    const PlyType *length_type; /* NULL unless it is a list */
    PlyRole role;
} PlyProperty;

enum { PLY_MOST_ELEMENTS = 32, PLY_MOST_PROPERTIES = 256 };

typedef struct {
    Bytes name;
    size_t count;
    const PlyProperty *properties;
    size_t property_count;
    unsigned roles; /* one bit for each role among the properties */
} PlyElement;

typedef struct {
    PlyEncoding encoding;
    PlyElement elements[PLY_MOST_ELEMENTS];
    PlyProperty properties[PLY_MOST_PROPERTIES];
    size_t element_count, property_count;
} PlyHeader;

/* Leaves the scanner at the first byte of data. The header points into itself and into the file. */
bool ply_header_read(Scanner *scanner, PlyHeader *header, Error *error);

static inline bool ply_element_has(const PlyElement *element, PlyRole role)
{
    return element->roles >> role & 1;
}
