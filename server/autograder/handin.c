#include "server/autograder/handin.h"

#include "server/autograder/tree.h"

bool handin_take_file(Handin *handin, const char *folder, const char *relative, const char *name,
                      size_t most, Error *error)
{
    if (tree_read_file(folder, relative, most, &handin->image, error))
        return true;
    handin_give_up(handin, "unreadable_image", "%.150s cannot be read: %.300s.", name,
                   error->detail);
    return error->kind != ERROR_NO_MEMORY;
}

void handin_free(Handin *handin)
{
    buffer_free(&handin->image);
    buffer_free(&handin->log);
}
