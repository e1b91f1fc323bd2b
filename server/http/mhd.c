#include "server/http/mhd.h"

#include "renderer/base/bytes.h"

typedef Mhd Functions;

Mhd mhd;

bool mhd_load(Error *error)
{
    static const LibrarySymbol symbols[] = {MHD_FUNCTIONS(LIBRARY_SYMBOL)};
    return library_load("libmicrohttpd.so.12", symbols, COUNT_OF(symbols), &mhd, error);
}
