/* Grading holds memory while it waits for renders, which a holder of the renders' budget may not
 * do. So it has budgets of its own, always taken in one order: scenes, images, then the renders'.
 */
#include "server/routes/grading.h"

#include "server/work/clock.h"

/* A scene's tree, the scene, and the copies that a diagnosis edits, for each byte of its text. */
enum { MEMORY_PER_BYTE = 64 };

static pthread_mutex_t setting_up = PTHREAD_MUTEX_INITIALIZER;
static Budget scenes, images;

static size_t cost_of(size_t text_size)
{
    return text_size < scenes.most / MEMORY_PER_BYTE ? text_size * MEMORY_PER_BYTE : scenes.most;
}

bool grading_begin(const Request *request, size_t text_size, const Runner *runner, Grader *grader,
                   Error *error)
{
    enum { DIAGNOSIS_SECONDS = 15 };
    const Service *service = request->service;
    pthread_mutex_lock(&setting_up);
    if (scenes.most == 0) {
        budget_init(&scenes, renders_budget(service->renders)->most / 4 + 1);
        budget_init(&images, scenes.most);
    }
    pthread_mutex_unlock(&setting_up);
    /* The second half of the time is kept for the verdicts and for recording them. */
    double halfway = (clock_now() + request->deadline) / 2;
    *grader =
        (Grader){service->renders, &images, &service->limits, runner, DIAGNOSIS_SECONDS, halfway};
    return budget_take(&scenes, cost_of(text_size), runner, error);
}

void grading_end(size_t text_size)
{
    budget_return(&scenes, cost_of(text_size));
}
