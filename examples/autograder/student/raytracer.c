/* A sample submission: raytracer SCENE.test OUTPUT.ppm. It is right as it stands; compile it with
 * -DUSE_PHONG or -DEPSILON=0 to see what the autograder says about a mistake. */
#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    double x, y, z;
} Vec;

typedef struct {
    Vec center, ambient, diffuse, specular;
    double radius, shininess;
} Sphere;

typedef struct {
    Vec position, color;
} Light;

#ifndef EPSILON
#define EPSILON 1e-6
#endif

enum { MOST = 64 };

static Sphere spheres[MOST];
static Light lights[MOST];
static int sphere_count, light_count, width, height, bounces = 5;
static Vec eye, target, up;
static double fov;

/* a + s·b */
static Vec add(Vec a, double s, Vec b)
{
    return (Vec){a.x + s * b.x, a.y + s * b.y, a.z + s * b.z};
}

static Vec times(Vec a, Vec b)
{
    return (Vec){a.x * b.x, a.y * b.y, a.z * b.z};
}

static double dot(Vec a, Vec b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static Vec cross(Vec a, Vec b)
{
    return (Vec){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static Vec unit(Vec a)
{
    return add((Vec){0, 0, 0}, 1 / sqrt(dot(a, a)), a);
}

/* The nearest sphere before `*distance`, which becomes the distance to it. */
static const Sphere *hit(Vec origin, Vec direction, double *distance)
{
    const Sphere *nearest = NULL;
    for (const Sphere *s = spheres; s < spheres + sphere_count; s++) {
        Vec offset = add(origin, -1, s->center);
        double b = dot(offset, direction);
        double half_chord = sqrt(b * b - dot(offset, offset) + s->radius * s->radius);
        double t = -b - half_chord > EPSILON ? -b - half_chord : -b + half_chord;
        if (t > EPSILON && t < *distance) {
            *distance = t;
            nearest = s;
        }
    }
    return nearest;
}

static double highlight(Vec n, Vec l, Vec v)
{
#ifdef USE_PHONG
    return -dot(add(l, -2 * dot(n, l), n), v);
#else
    return dot(n, unit(add(l, 1, v)));
#endif
}

static Vec trace(Vec origin, Vec direction, int bounces_left)
{
    double distance = INFINITY;
    const Sphere *s = hit(origin, direction, &distance);
    if (!s)
        return (Vec){0, 0, 0};
    Vec point = add(origin, distance, direction), n = unit(add(point, -1, s->center));
    Vec v = unit(add(origin, -1, point)), color = s->ambient;
    for (const Light *light = lights; light < lights + light_count; light++) {
        Vec path = add(light->position, -1, point), l = unit(path);
        double reach = sqrt(dot(path, path));
        if (dot(n, l) <= 0 || hit(point, l, &reach))
            continue;
        color = add(color, dot(n, l), times(light->color, s->diffuse));
        color = add(color, pow(fmax(highlight(n, l, v), 0), s->shininess),
                    times(light->color, s->specular));
    }
    if (bounces_left == 0)
        return color;
    Vec mirrored = add(direction, -2 * dot(direction, n), n);
    return add(color, 1, times(s->specular, trace(point, mirrored, bounces_left - 1)));
}

static void read_command(const char *line, Sphere *material)
{
    char word[32] = "";
    double n[10] = {0};
    sscanf(line, "%31s %lf %lf %lf %lf %lf %lf %lf %lf %lf %lf", word, n, n + 1, n + 2, n + 3,
           n + 4, n + 5, n + 6, n + 7, n + 8, n + 9);
    Vec first = {n[0], n[1], n[2]}, second = {n[3], n[4], n[5]};
    if (strcmp(word, "size") == 0)
        width = (int)n[0], height = (int)n[1];
    else if (strcmp(word, "maxdepth") == 0)
        bounces = (int)n[0];
    else if (strcmp(word, "camera") == 0)
        eye = first, target = second, up = (Vec){n[6], n[7], n[8]}, fov = n[9];
    else if (strcmp(word, "point") == 0 && light_count < MOST)
        lights[light_count++] = (Light){first, second};
    else if (strcmp(word, "ambient") == 0)
        material->ambient = first;
    else if (strcmp(word, "diffuse") == 0)
        material->diffuse = first;
    else if (strcmp(word, "specular") == 0)
        material->specular = first;
    else if (strcmp(word, "shininess") == 0)
        material->shininess = n[0];
    else if (strcmp(word, "sphere") == 0 && sphere_count < MOST)
        material->center = first, material->radius = n[3], spheres[sphere_count++] = *material;
}

static void write_image(FILE *file)
{
    Vec forward = unit(add(target, -1, eye)), right = unit(cross(forward, up));
    Vec top = cross(right, forward);
    double pixel = 2 * tan(fov * acos(-1) / 360) / height;
    fprintf(file, "P3\n%d %d\n255\n", width, height);
    for (int y = 0; y < height; y++) {
        for (int x = 0; x < width; x++) {
            Vec across = add(forward, pixel * (x + 0.5 - width / 2.0), right);
            Vec c = trace(eye, unit(add(across, pixel * (height / 2.0 - y - 0.5), top)), bounces);
            fprintf(file, "%d %d %d\n", (int)(255 * fmin(c.x, 1)), (int)(255 * fmin(c.y, 1)),
                    (int)(255 * fmin(c.z, 1)));
        }
    }
}

int main(int argc, char **argv)
{
    FILE *scene = argc == 3 ? fopen(argv[1], "r") : NULL,
         *image = scene ? fopen(argv[2], "w") : NULL;
    if (!image) {
        fputs("usage: raytracer SCENE.test OUTPUT.ppm\n", stderr);
        return 2;
    }
    Sphere material = {.ambient = {0.2, 0.2, 0.2}};
    for (char line[256]; fgets(line, sizeof line, scene);)
        read_command(line, &material);
    write_image(image);
    return fclose(image) != 0;
}
