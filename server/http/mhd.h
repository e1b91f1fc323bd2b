/* libmicrohttpd's functions. It brings GnuTLS and seven more libraries with it, which take longer
 * to load than all the rest of the program, so only a server loads it. */
#pragma once

#include <microhttpd.h>

#include "renderer/base/library.h"

// clang-format off
#define MHD_FUNCTIONS(X) \
    X(MHD_add_connection) X(MHD_add_response_header) X(MHD_create_response_from_buffer) \
    X(MHD_create_response_from_callback) X(MHD_destroy_response) X(MHD_get_connection_info) \
    X(MHD_get_connection_values) X(MHD_get_daemon_info) X(MHD_get_reason_phrase_for) \
    X(MHD_get_timeout) X(MHD_lookup_connection_value) X(MHD_queue_response) \
    X(MHD_resume_connection) X(MHD_run) X(MHD_set_connection_option) X(MHD_start_daemon) \
    X(MHD_stop_daemon) X(MHD_suspend_connection)
// clang-format on

typedef struct {
    MHD_FUNCTIONS(LIBRARY_MEMBER)
} Mhd;

/* Empty until mhd_load has succeeded. */
extern Mhd mhd;

/* Call it before any thread uses `mhd`. */
bool mhd_load(Error *error);
