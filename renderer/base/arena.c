#include "renderer/base/arena.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCK_SIZE = 64 * 1024, ALIGNMENT = _Alignof(max_align_t) };

struct ArenaBlock {
    ArenaBlock *next;
    size_t used, capacity;
    _Alignas(max_align_t) unsigned char data[];
};

/* A large allocation gets a block of its own, behind the one that is being filled. */
static ArenaBlock *arena_grow(Arena *arena, size_t bytes)
{
    size_t capacity = bytes > BLOCK_SIZE / 4 ? bytes : BLOCK_SIZE;
    ArenaBlock *block = calloc(1, sizeof *block + capacity);
    if (!block)
        return NULL;
    ArenaBlock **link = capacity == bytes && arena->blocks ? &arena->blocks->next : &arena->blocks;
    block->capacity = capacity;
    block->next = *link;
    *link = block;
    arena->bytes += capacity;
    return block;
}

void *arena_alloc(Arena *arena, size_t count, size_t size)
{
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 2)
        return NULL;
    bytes = (bytes + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    ArenaBlock *block = arena->blocks;
    if (!block || block->capacity - block->used < bytes)
        block = arena_grow(arena, bytes);
    if (!block)
        return NULL;
    block->used += bytes;
    return block->data + block->used - bytes;
}

char *arena_copy_string(Arena *arena, const char *string)
{
    size_t size = strlen(string) + 1;
    char *copy = arena_alloc(arena, size, 1);
    return copy ? memcpy(copy, string, size) : NULL;
}

void arena_free(Arena *arena)
{
    while (arena->blocks) {
        ArenaBlock *next = arena->blocks->next;
        free(arena->blocks);
        arena->blocks = next;
    }
    arena->bytes = 0;
}
