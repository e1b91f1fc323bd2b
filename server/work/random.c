#include "server/work/random.h"

#include <unistd.h>

bool random_hex(char *text, size_t length, Error *error)
{
    if (getentropy(text, length) != 0)
        return error_set(error, ERROR_SYSTEM, "the system gave no random numbers");
    for (size_t i = 0; i < length; i++)
        text[i] = "0123456789abcdef"[text[i] & 15];
    text[length] = 0;
    return true;
}
