/* What is left of the text, the frame, has a marker where each piece was: a string of one NUL,
 * which no document may hold. If the frame and every piece are valid, and each marker turns up as
 * an item of a list, then the whole was valid, and putting the pieces back gives its tree. */
#include "renderer/base/json_pieces.h"

#include <stdatomic.h>
#include <string.h>

enum { MOST_NESTING = 256 };

static const char marker[] = "\"\\u0000\"", escaped_nul[] = "\\u0000";

/* Items of one list, with the commas between them. */
typedef struct {
    size_t start, end;
    json_t *items;
} Piece;

typedef struct {
    Bytes text;
    size_t piece_bytes;
    const Runner *runner;
    Buffer list; /* of Piece, in the text's order */
    size_t count, restored;
    atomic_bool failed;
} Pieces;

/* A list or an object that is open. */
typedef struct {
    bool is_list;
    size_t start; /* of its items that are in no piece yet */
} Level;

static Piece *piece_at(const Pieces *pieces, size_t index)
{
    return (Piece *)pieces->list.data + index;
}

/* At the end of an item. One with a piece inside it stays in the frame, with those just before it.
 */
static void end_item(Pieces *pieces, Level *level, size_t at)
{
    if (pieces->count && piece_at(pieces, pieces->count - 1)->end > level->start) {
        level->start = at + 1;
    } else if (level->is_list && at - level->start >= pieces->piece_bytes) {
        pieces->count +=
            buffer_append(&pieces->list, &(Piece){level->start, at, NULL}, sizeof(Piece));
        level->start = at + 1;
    }
}

/* False if the text is not one to cut. */
static bool cut(Pieces *pieces)
{
    static const bool matters[256] = {
        ['"'] = 1, [','] = 1, ['['] = 1, [']'] = 1, ['{'] = 1, ['}'] = 1};
    const uint8_t *text = pieces->text.data;
    Level levels[MOST_NESTING];
    size_t depth = 0;
    for (size_t at = 0, size = pieces->text.size; at < size; at++) {
        uint8_t c = text[at];
        if (!matters[c])
            continue;
        if (c == '"') {
            for (at++; at < size && text[at] != '"'; at++)
                at += text[at] == '\\';
        } else if (c == '[' || c == '{') {
            if (depth == MOST_NESTING)
                return false;
            levels[depth++] = (Level){c == '[', at + 1};
        } else if (depth) {
            end_item(pieces, &levels[depth - 1], at);
            depth -= c != ',';
        }
    }
    return pieces->count > 1 && !pieces->list.failed;
}

static void parse_piece(void *argument, size_t index)
{
    Pieces *pieces = argument;
    Piece *piece = piece_at(pieces, index);
    size_t size = piece->end - piece->start;
    Buffer text = {0};
    if (!pieces->failed && runner_keep_going(pieces->runner) && buffer_reserve(&text, size + 2)) {
        buffer_append(&text, "[", 1);
        buffer_append(&text, pieces->text.data + piece->start, size);
        buffer_append(&text, "]", 1);
        piece->items = json_loadb((char *)text.data, text.size, JSON_PARSE_FLAGS, NULL);
    }
    if (json_array_size(piece->items) == 0) /* blanks between two commas are no item */
        pieces->failed = true;
    buffer_free(&text);
}

static json_t *parse_frame(const Pieces *pieces)
{
    Buffer text = {0};
    size_t at = 0;
    for (size_t i = 0; i < pieces->count; at = piece_at(pieces, i++)->end) {
        buffer_append(&text, pieces->text.data + at, piece_at(pieces, i)->start - at);
        buffer_append(&text, marker, strlen(marker));
    }
    buffer_append(&text, pieces->text.data + at, pieces->text.size - at);
    json_t *frame = text.failed ? NULL
                                : json_loadb((char *)text.data, text.size,
                                             JSON_PARSE_FLAGS | JSON_ALLOW_NUL, NULL);
    buffer_free(&text);
    return frame;
}

static bool is_marker(const json_t *value)
{
    return json_string_length(value) == 1 && json_string_value(value)[0] == 0;
}

static bool restore(Pieces *pieces, json_t *value);

/* The list keeps its identity, and is filled again from a copy. */
static bool restore_list(Pieces *pieces, json_t *list)
{
    json_t *old = json_array(), *item;
    bool ok = json_array_extend(old, list) == 0 && json_array_clear(list) == 0;
    size_t i;
    json_array_foreach(old, i, item) {
        if (ok && is_marker(item))
            ok = pieces->restored < pieces->count &&
                 json_array_extend(list, piece_at(pieces, pieces->restored++)->items) == 0;
        else
            ok = ok && restore(pieces, item) && json_array_append(list, item) == 0;
    }
    json_decref(old);
    return ok;
}

/* jansson keeps an object's members in the text's order, so the markers come in that order too. */
static bool restore(Pieces *pieces, json_t *value)
{
    if (json_is_array(value))
        return restore_list(pieces, value);
    const char *key;
    json_t *member;
    json_object_foreach(value, key, member)
        if (!restore(pieces, member))
            return false;
    return true;
}

json_t *json_load_in_pieces(Bytes text, size_t piece_bytes, const Runner *runner)
{
    Pieces pieces = {text, piece_bytes, .runner = runner};
    json_t *tree = NULL;
    if (text.size > 2 * piece_bytes &&
        !memmem(text.data, text.size, escaped_nul, strlen(escaped_nul)) && cut(&pieces) &&
        (tree = parse_frame(&pieces)))
        runner_spread(runner, pieces.count, parse_piece, &pieces);
    bool ok = tree && !pieces.failed && restore(&pieces, tree) && pieces.restored == pieces.count;
    for (size_t i = 0; i < pieces.count; i++)
        json_decref(piece_at(&pieces, i)->items);
    buffer_free(&pieces.list);
    if (ok)
        return tree;
    json_decref(tree);
    return NULL;
}
