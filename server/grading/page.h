/* The look that one student's page and the class's share. A page needs no other file, no network
 * and no script. These leave any failure in the buffer. */
#pragma once

#include <jansson.h>

#include "renderer/base/bytes.h"

/* All that goes before the page's contents. `style` is more CSS. */
void page_begin(Buffer *page, const char *title, const char *style);

/* <tag>text</tag>, where the text stays text; nothing for "". */
void page_append_element(Buffer *page, const char *tag, const char *text);
/* Of a grade or of a test. */
void page_append_score(Buffer *page, const json_t *record);
/* Its "review", "notes" and "log". */
void page_append_remarks(Buffer *page, const json_t *record);

/* A test's diagnosis, and then its remarks. Where it follows the student's other tests, a mistake
 * that they have told is not told again. */
void page_append_findings(Buffer *page, const json_t *test, bool follows_others);
/* Nothing if the test has none. */
void page_append_picture(Buffer *page, const json_t *test);
