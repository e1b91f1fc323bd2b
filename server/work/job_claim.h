/* Seeing one claimed run through to its end. Only jobs.c uses this. */
#pragma once

#include <sys/queue.h>

#include "server/work/jobs.h"

/* A job that this node is working on, shared by the threads that hold its runs. */
typedef struct ActiveJob {
    const Service *service;
    JobId id;
    Owner owner;
    atomic_bool late; /* stopped for running past `seconds` */
    double seconds, deadline;
    pthread_mutex_t loading;
    JobWork work;
    size_t users; /* this and `link` belong to jobs.c */
    LIST_ENTRY(ActiveJob) link;
} ActiveJob;

/* Delivers the run, ends the job, or hands the run back. Call it from outside the pool. */
void job_claim_fulfil(ActiveJob *job, const Claim *claim);
