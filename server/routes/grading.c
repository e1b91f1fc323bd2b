#include "server/routes/grading.h"

#include "server/work/clock.h"

/* A scene's tree, the scene, and the copies that a diagnosis edits, for each byte of its text. */
enum { MEMORY_PER_BYTE = 64 };

static GradingShare *share_of(const Request *request)
{
    GradingMemory *memory = request->service->grading;
    return request->staff ? &memory->staff : &memory->others;
}

static size_t cost_of(const Budget *scenes, size_t text_size)
{
    return text_size < scenes->most / MEMORY_PER_BYTE ? text_size * MEMORY_PER_BYTE : scenes->most;
}

bool grading_begin(const Request *request, size_t text_size, const Runner *runner, Grader *grader,
                   Error *error)
{
    enum { DIAGNOSIS_SECONDS = 15 };
    const Service *service = request->service;
    GradingShare *share = share_of(request);
    /* The second half of the time is kept for the verdicts and for recording them. */
    double halfway = (clock_now() + request->deadline) / 2;
    *grader = (Grader){service->renders, &share->images,    &service->limits,
                       runner,           DIAGNOSIS_SECONDS, halfway};
    return budget_take(&share->scenes, cost_of(&share->scenes, text_size), runner, error);
}

void grading_end(const Request *request, size_t text_size)
{
    Budget *scenes = &share_of(request)->scenes;
    budget_return(scenes, cost_of(scenes, text_size));
}
