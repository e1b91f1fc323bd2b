#include "server/routes/grading.h"

#include "server/work/clock.h"

bool grading_begin(const Request *request, size_t text_size, const Runner *runner, Grader *grader,
                   Error *error)
{
    enum { DIAGNOSIS_SECONDS = 15 };
    const Service *service = request->service;
    /* The second half of the time is kept for the verdicts and for recording them. */
    double halfway = (clock_now() + request->deadline) / 2;
    *grader = (Grader){service->renders, service->comparisons, &service->limits,
                       runner,           DIAGNOSIS_SECONDS,    halfway};
    return service_hold_graded(service, text_size, runner, error);
}
