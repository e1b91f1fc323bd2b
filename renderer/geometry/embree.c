#include "renderer/geometry/embree.h"

#include <pthread.h>
#include <stdio.h>

#include "renderer/base/bytes.h"
#include "renderer/base/library.h"

#if __has_include(<embree4/rtcore.h>)
#include <embree4/rtcore.h>
#else
#include <embree3/rtcore.h>
#endif

#define ROW_OF(member) (offsetof(struct RTCRayHit4, member) / sizeof(float[4]))
_Static_assert(ROW_OF(ray.tnear) == EMBREE_NEAR && ROW_OF(ray.dir_x) == EMBREE_DIRECTION &&
                   ROW_OF(ray.tfar) == EMBREE_FAR && ROW_OF(ray.mask) == EMBREE_MASK &&
                   ROW_OF(hit.primID) == EMBREE_TRIANGLE && ROW_OF(hit.geomID) == EMBREE_GEOMETRY &&
                   sizeof(struct RTCRayHit4) <= EMBREE_ROWS * sizeof(float[4]),
               "the rows in embree.h are Embree's own");

/* Linking Embree would add 2 ms to every start, and few scenes need it, so it is loaded on demand.
 */
// clang-format off
#define FOR_EACH_FUNCTION(X) \
    X(rtcAttachGeometry) X(rtcCommitGeometry) X(rtcGetDeviceError) \
    X(rtcIntersect16) X(rtcIntersect4) X(rtcIntersect8) \
    X(rtcJoinCommitScene) X(rtcNewDevice) X(rtcNewGeometry) \
    X(rtcNewScene) X(rtcOccluded16) X(rtcOccluded4) \
    X(rtcOccluded8) X(rtcReleaseGeometry) X(rtcReleaseScene) \
    X(rtcSetSceneFlags) X(rtcSetSceneProgressMonitorFunction) X(rtcSetSharedGeometryBuffer)
// clang-format on

typedef struct {
    FOR_EACH_FUNCTION(LIBRARY_MEMBER)
} Functions;

static Functions embree;

/* One device for the process, made when first needed. All its threads are ours. */
static RTCDevice shared_device(size_t threads, Error *error)
{
    static const LibrarySymbol symbols[] = {FOR_EACH_FUNCTION(LIBRARY_SYMBOL)};
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static RTCDevice device;
    static Library library = {RTC_VERSION_MAJOR == 3 ? "libembree3.so.3" : "libembree4.so.4",
                              symbols, COUNT_OF(symbols), .functions = &embree};
    pthread_mutex_lock(&lock);
    if (!device && library_load(&library, error)) {
        char settings[96];
        snprintf(settings, sizeof settings, "threads=%zu,user_threads=%zu", threads, threads);
        if (!(device = embree.rtcNewDevice(settings)))
            error_set(error, ERROR_SYSTEM, "a mesh this large needs Embree, which did not start");
    }
    RTCDevice result = device;
    pthread_mutex_unlock(&lock);
    return result;
}

typedef struct {
    RTCDevice device;
    RTCScene scene;
    const Runner *runner;
    _Atomic(enum RTCError) problem;
} Build;

static bool on_progress(void *build, double share)
{
    (void)share;
    return runner_keep_going(((Build *)build)->runner);
}

/* Embree keeps an error for each thread. */
static void note_problem(Build *build)
{
    enum RTCError problem = embree.rtcGetDeviceError(build->device);
    if (problem != RTC_ERROR_NONE)
        build->problem = problem;
}

static void join_build(void *argument, size_t index)
{
    (void)index;
    Build *build = argument;
    if (build->problem == RTC_ERROR_NONE)
        embree.rtcJoinCommitScene(build->scene);
    note_problem(build);
}

static void attach(const Build *build, const Mesh *mesh, const MeshPart *part)
{
    RTCGeometry geometry = embree.rtcNewGeometry(build->device, RTC_GEOMETRY_TYPE_TRIANGLE);
    if (!geometry)
        return;
    embree.rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3,
                                      mesh->positions, 0, sizeof(float[3]), mesh->position_count);
    embree.rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3,
                                      mesh->position_indices + 3 * part->first, 0,
                                      sizeof(uint32_t[3]), part->count);
    embree.rtcCommitGeometry(geometry);
    embree.rtcAttachGeometry(build->scene, geometry);
    embree.rtcReleaseGeometry(geometry);
}

EmbreeMesh *embree_build(const Mesh *mesh, const MeshPart *part, const Runner *runner, Error *error)
{
    Build build = {.device = shared_device(runner_threads(runner), error), .runner = runner};
    if (!build.device)
        return NULL;
    if (!(build.scene = embree.rtcNewScene(build.device))) {
        error_no_memory(error);
        return NULL;
    }
    embree.rtcSetSceneFlags(build.scene, RTC_SCENE_FLAG_ROBUST); /* or rays slip through edges */
    embree.rtcSetSceneProgressMonitorFunction(build.scene, on_progress, &build);
    attach(&build, mesh, part);
    note_problem(&build);
    runner_spread(runner, runner_threads(runner), join_build, &build);
    embree.rtcSetSceneProgressMonitorFunction(build.scene, NULL, NULL);
    if (build.problem == RTC_ERROR_NONE)
        return (EmbreeMesh *)build.scene;
    embree.rtcReleaseScene(build.scene);
    if (build.problem == RTC_ERROR_CANCELLED || !runner_keep_going(runner))
        error_stopped(error);
    else
        error_set(error, build.problem == RTC_ERROR_OUT_OF_MEMORY ? ERROR_NO_MEMORY : ERROR_SYSTEM,
                  "Embree could not build the mesh (error %d)", (int)build.problem);
    return NULL;
}

void embree_destroy(EmbreeMesh *mesh)
{
    if (mesh)
        embree.rtcReleaseScene((RTCScene)mesh);
}

#if RTC_VERSION_MAJOR >= 4
#define TRACE(function) function(valid, (RTCScene)mesh, packet, NULL)
#else
#define TRACE(function) function(valid, (RTCScene)mesh, &context, packet)
#endif

void embree_trace(const EmbreeMesh *mesh, int width, bool any_hit, const void *valid, void *packet)
{
#if RTC_VERSION_MAJOR < 4
    struct RTCIntersectContext context;
    rtcInitIntersectContext(&context);
#endif
    if (width == 16)
        any_hit ? TRACE(embree.rtcOccluded16) : TRACE(embree.rtcIntersect16);
    else if (width == 8)
        any_hit ? TRACE(embree.rtcOccluded8) : TRACE(embree.rtcIntersect8);
    else
        any_hit ? TRACE(embree.rtcOccluded4) : TRACE(embree.rtcIntersect4);
}
