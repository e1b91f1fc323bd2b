/* The store's chores, on a thread of their own: telling it which files are in use, and having it
 * drop what has expired. Any thread may call these. The `note` functions never wait for the store,
 * so a render that is in the cache does not depend on it. */
#pragma once

#include "server/work/service.h"

/* The service's store and renders must outlive it. */
Upkeep *upkeep_start(const Service *service, Error *error);
/* Takes NULL too. */
void upkeep_stop(Upkeep *upkeep);

/* As store_file_use, some seconds later. */
void upkeep_note(Upkeep *upkeep, Shelf shelf, const Digest *name, Hold hold);
/* The same for every asset that the text names. */
void upkeep_note_assets(Upkeep *upkeep, Bytes text, Hold hold);
