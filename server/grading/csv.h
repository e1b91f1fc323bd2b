/* CSV that a spreadsheet opens as it was meant. Rows end in "\r\n". */
#pragma once

#include "renderer/base/bytes.h"

/* Without this at the start of the file, Excel reads names in a legacy code page. */
#define CSV_BYTE_ORDER_MARK "\xEF\xBB\xBF"

/* Appends one quoted cell, which no spreadsheet runs as a formula. */
void csv_append_text(Buffer *file, const char *text);
/* The same, without the quotes where the text is one plain word. */
void csv_append_cell(Buffer *file, const char *text);
