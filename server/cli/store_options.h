/* The flags that shape a store. */
#pragma once

#include "server/cli/options.h"
#include "server/store/store.h"

/* For an OPTION_GROUP over a StoreSettings. */
extern const Option store_options[];
