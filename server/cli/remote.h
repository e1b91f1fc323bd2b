/* Requests to a Candela server, over HTTP or HTTPS, through libcurl. Main thread only. */
#pragma once

#include <jansson.h>

#include "renderer/base/bytes.h"

typedef struct {
    char *address; /* without a slash at its end */
    bool is_local; /* it names this machine */
    void *handle;
} Remote;

/* Takes an address such as "localhost:8080" or "https://render.example.edu/candela". The remote
 * needs closing even after a failure. */
bool remote_open(Remote *remote, const char *address, Error *error);
void remote_close(Remote *remote);

/* Gives a new reference to the reply, or NULL. A refusal becomes the error, with its pointer. No
 * redirection is followed, so the token goes to this server alone. */
json_t *remote_send(Remote *remote, const char *token, const char *method, const char *route,
                    Bytes body, Error *error);
