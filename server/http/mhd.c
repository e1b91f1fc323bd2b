#include "server/http/mhd.h"

#include "renderer/base/bytes.h"

typedef Mhd Functions;

Mhd mhd;

bool mhd_load(Error *error)
{
    static const LibrarySymbol symbols[] = {MHD_FUNCTIONS(LIBRARY_SYMBOL)};
    static Library library = {"libmicrohttpd.so.12", symbols, COUNT_OF(symbols), .functions = &mhd};
    return library_load(&library, error);
}
