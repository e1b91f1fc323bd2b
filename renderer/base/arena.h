/* Many allocations with one lifetime. An arena starts as {0} and belongs to one thread at a time.
 */
#pragma once

#include <stddef.h>

typedef struct ArenaBlock ArenaBlock;

typedef struct {
    ArenaBlock *blocks;
    size_t bytes; /* taken from the system so far */
} Arena;

/* Zeroed and aligned for any scalar. NULL only if memory runs out, even for a count of 0. */
void *arena_alloc(Arena *arena, size_t count, size_t size);
char *arena_copy_string(Arena *arena, const char *string);
void arena_free(Arena *arena);
