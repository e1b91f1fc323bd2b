#include "server/grading/inquiry.h"

#include "server/work/clock.h"
#include "server/work/renders.h"

Spot inquiry_middle(const Inquiry *inquiry, Spot block)
{
    const Comparison *c = inquiry->comparison;
    int side = (int)c->options.block;
    return (Spot){(int)fmin(block.x * side + (side - 1) * 0.5, c->submission->width - 1),
                  (int)fmin(block.y * side + (side - 1) * 0.5, c->submission->height - 1)};
}

bool inquiry_is_near(const Inquiry *inquiry, Spot spot, const uint8_t *color)
{
    unsigned above = 0, below = 0; /* a bit for each channel */
    int tolerance = inquiry_tolerance(inquiry);
    for (int i = 0; i < 9; i++) {
        Spot next = {spot.x + i % 3 - 1, spot.y + i / 3 - 1};
        for (int c = 0; c < 4 && image_holds(&inquiry->comparison->found, next); c++) {
            above |= (unsigned)(inquiry_found(inquiry, next)[c] + tolerance >= color[c]) << c;
            below |= (unsigned)(inquiry_found(inquiry, next)[c] - tolerance <= color[c]) << c;
        }
    }
    return (above & below) == 0xf;
}

typedef struct {
    Inquiry inquiry;
    InquiryUser *use;
    void *context;
} Loan;

static bool lend(Render *render, void *context, const Runner *runner, Error *error)
{
    Loan *loan = context;
    loan->inquiry.render = render;
    loan->inquiry.runner = runner;
    return loan->use(&loan->inquiry, loan->context, error);
}

bool inquiry_hold(Grader *grader, const Scene *scene, const Comparison *comparison,
                  bool ignores_alpha, InquiryUser *use, void *context, Error *error)
{
    RenderOptions options = {.format = OUTPUT_PIXELS};
    Loan loan = {{grader, .comparison = comparison, .ignores_alpha = ignores_alpha}, use, context};
    image_background(&comparison->expected, loan.inquiry.background);
    if (!scene || scene_width(scene) != comparison->reference->width ||
        scene_height(scene) != comparison->reference->height)
        return lend(NULL, &loan, grader->runner, error);
    loan.inquiry.scene = scene;
    loan.inquiry.key = render_key(scene, options);
    return renders_compile(grader->renders, scene, options, lend, &loan, grader->runner, error);
}

typedef struct {
    const Runner *inner;
    double deadline;
} Timer;

static bool timer_keep_going(void *context)
{
    const Timer *timer = context;
    return runner_keep_going(timer->inner) && clock_now() < timer->deadline;
}

static void timer_spread(void *context, size_t count, RunnerTask *task, void *argument)
{
    runner_spread(((const Timer *)context)->inner, count, task, argument);
}

bool inquiry_in_spare_time(const Inquiry *inquiry, InquiryUser *use, void *context, Error *error)
{
    Grader *grader = inquiry->grader;
    Timer timer = {inquiry->runner, fmin(clock_now() + grader->spare_seconds, grader->cutoff)};
    Runner runner = {timer_keep_going, timer_spread, runner_threads(inquiry->runner), &timer};
    Inquiry timed = *inquiry;
    timed.runner = &runner;
    bool ok = timer_keep_going(&timer) ? use(&timed, context, error) : error_stopped(error);
    grader->spare_seconds = timer.deadline - clock_now();
    return ok;
}

bool inquiry_ran_out_of_time(const Inquiry *inquiry, const Error *error)
{
    return error->kind == ERROR_STOPPED && runner_keep_going(inquiry->runner);
}
