/* A route, and finding the one for a request. */
#pragma once

#include "server/http/reply.h"
#include "server/http/request.h"

/* Fills the reply, or returns false and the error becomes it. The Runner says to stop when the
 * client has left or is out of time; it is NULL for EFFORT_INSTANT. */
typedef bool Handler(Request *request, Reply *reply, const Runner *runner, Error *error);

typedef enum {
    EFFORT_HEAVY,   /* on the pool, and counted against the queue's bound */
    EFFORT_BRIEF,   /* on the pool, ahead of the rest: it may wait for the store but not compute */
    EFFORT_INSTANT, /* on the connection's thread: it must never block */
} Effort;

typedef enum {
    ACCESS_API,   /* needs the API token, if one is set, or the admin token */
    ACCESS_STAFF, /* needs the admin token */
    ACCESS_OPEN,
} Access;

/* A scene and an upload are one file each. The kind also says which of the Limits bounds it. */
typedef enum { BODY_NONE, BODY_SCENE, BODY_UPLOAD, BODY_FORM } BodyKind;

/* A table of routes ends with a row of {0}. The first path that matches decides, and a GET route
 * answers HEAD too. */
typedef struct {
    const char *method;
    const char *path; /* may hold one {placeholder}, for part of a segment, or end in {any*} */
    Handler *handler;
    Effort effort;
    Access access;
    BodyKind body;
    const char *const *query; /* the keys that it takes, ending with NULL; NULL checks nothing */
    /* Tried first, on the connection's thread; returns true if it has filled the reply. */
    bool (*shortcut)(Request *request, Reply *reply);
    const char *advice; /* for a request that runs out of time; may be NULL */
} Route;

/* Sets the request's `name`. Returns NULL with a 404, a 405 or the answer to OPTIONS in `reply`. */
const Route *route_find(const Route *table, const char *method, Request *request, Reply *reply);
void route_not_found(const Request *request, Reply *reply);
