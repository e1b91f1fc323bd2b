#include "server/cli/store_options.h"

#define AT(field) offsetof(StoreSettings, field)

const Option store_options[] = {
    {"max-stored-bytes", OPTION_BYTES, AT(data_bytes), "SIZE",
     "past this, scenes, assets and jobs are refused", .fallback = "10G"},
    {"disk-cache", OPTION_BYTES, AT(cache_bytes), "SIZE",
     "images kept on disk or in Redis; 0 for none", .fallback = "2G"},
    {"cache-expiry", OPTION_SECONDS, AT(cache_seconds), "TIME",
     "how long Redis keeps an unused image", .fallback = "7d", .least = 0.001, .most = 1e9},
    OPTION_JOB_EXPIRY(AT(job_seconds)),
    {"upload-expiry", OPTION_SECONDS, AT(upload_seconds), "TIME",
     "how long an unused anonymous scene or asset is kept; 0 for ever", .fallback = "0",
     .most = 1e9},
    {"claim-timeout", OPTION_SECONDS, AT(claim_seconds), "TIME",
     "before a silent node's work goes to another", .fallback = "10s", .least = 1, .most = 1e6},
    {0},
};
