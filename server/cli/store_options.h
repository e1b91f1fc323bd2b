/* The flags that shape a store. */
#pragma once

#include "server/cli/options.h"
#include "server/store/store.h"

/* For an OPTION_GROUP over a StoreSettings. */
extern const Option store_options[];

/* The row for --job-expiry, a double. */
#define OPTION_JOB_EXPIRY(offset)                                                        \
    {                                                                                    \
        "job-expiry", OPTION_SECONDS, offset, "TIME", "how long a finished job is kept", \
            .fallback = "24h", .least = 0.001, .most = 1e9                               \
    }
