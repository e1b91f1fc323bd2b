/* The API. A route is a handler here, a row in table.c and a path in openapi.json. */
#pragma once

#include "server/http/route.h"

extern const Route routes[];

/* render.c */
Handler handle_render, handle_image;
bool shortcut_render(Request *request, Reply *reply);
bool shortcut_image(Request *request, Reply *reply);
/* inspect.c */
Handler handle_validate, handle_explain, handle_convert, handle_schema;
extern const char *const convert_query[];
/* library.c */
Handler handle_asset_post, handle_scene_post, handle_scene_get, handle_scene_image;
/* shelves.c */
Handler handle_files_get, handle_files_delete, handle_file_delete;
/* examples.c */
Handler handle_examples, handle_example, handle_example_image;
/* jobs.c */
Handler handle_job_post, handle_job_get, handle_job_delete, handle_job_image, handle_job_events;
Handler handle_jobs_get, handle_jobs_delete;
extern const char *const jobs_query[];
/* compare.c */
Handler handle_compare, handle_mistakes;
extern const char *const compare_query[];
/* assignments.c */
Handler handle_assignment_put, handle_assignment_get, handle_assignment_delete;
Handler handle_submission_post, handle_submissions_get, handle_grades;
extern const char *const assignment_query[], *const submission_query[], *const attempts_query[];
/* pages.c */
Handler handle_page, handle_figure, handle_manual, handle_openapi;
/* probes.c */
Handler handle_health, handle_ready, handle_metrics;
