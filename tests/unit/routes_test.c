/* The route table against the OpenAPI document. */
#include "server/routes/routes.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "tests/support/suite.h"

static json_t *document;

static void load(void)
{
    document = json_load_file("server/routes/openapi.json", JSON_REJECT_DUPLICATES, NULL);
    ck_assert_ptr_nonnull(document);
}

static void unload(void)
{
    json_decref(document);
}

static json_t *operation_of(const Route *route)
{
    char method[16] = "";
    for (size_t i = 0; route->method[i]; i++)
        method[i] = (char)tolower(route->method[i]);
    return json_object_get(json_object_get(json_object_get(document, "paths"), route->path),
                           method);
}

static const char *text_at(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

static void assert_same_query(const Route *route, json_t *operation)
{
    json_t *shared = json_object_get(json_object_get(document, "components"), "parameters"),
           *parameter;
    size_t index, documented = 0, taken = 0;
    while (route->query && route->query[taken])
        taken++;
    json_array_foreach(json_object_get(operation, "parameters"), index, parameter) {
        const char *reference = strrchr(text_at(parameter, "$ref"), '/');
        parameter = reference ? json_object_get(shared, reference + 1) : parameter;
        for (size_t i = 0; i < taken && strcmp(text_at(parameter, "in"), "query") == 0; i++)
            documented += strcmp(route->query[i], text_at(parameter, "name")) == 0;
    }
    ck_assert_msg(documented == taken, "%s: the query's keys differ", route->path);
}

static Access access_of(const json_t *operation)
{
    const json_t *security = json_object_get(operation, "security");
    if (security && json_array_size(security) == 0)
        return ACCESS_OPEN;
    return json_array_size(security) == 1 &&
                   json_object_get(json_array_get(security, 0), "staffToken")
               ? ACCESS_STAFF
               : ACCESS_API;
}

START_TEST(the_document_describes_every_route_and_no_other)
{
    size_t described = 0, operations = 0;
    for (const Route *route = routes; route->path; route++) {
        if (strchr(route->path, '*'))
            continue; /* the editor's files */
        json_t *operation = operation_of(route);
        ck_assert_msg(operation, "%s %s is not in openapi.json", route->method, route->path);
        ck_assert_msg(access_of(operation) == route->access, "%s: the access differs", route->path);
        ck_assert_int_eq(json_object_get(operation, "requestBody") != NULL,
                         route->body != BODY_NONE);
        assert_same_query(route, operation);
        described++;
    }
    const char *path;
    json_t *item;
    json_object_foreach(json_object_get(document, "paths"), path, item)
        operations += json_object_size(item) - (json_object_get(item, "parameters") != NULL);
    ck_assert_uint_eq(operations, described);
}

START_TEST(every_route_can_be_reached_and_none_under_v1_is_open)
{
    for (const Route *route = routes; route->path; route++) {
        Request request = {.path = route->path};
        Reply reply = {0};
        ck_assert_msg(route_find(routes, route->method, &request, &reply) == route,
                      "an earlier row hides %s", route->path);
        ck_assert_int_eq(route->access != ACCESS_OPEN, strncmp(route->path, "/v1/", 4) == 0);
    }
}

void suite_add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, load, unload);
    tcase_add_test(tests, the_document_describes_every_route_and_no_other);
    tcase_add_test(tests, every_route_can_be_reached_and_none_under_v1_is_open);
}
