#include <malloc.h>
#include <signal.h>

#include "server/cli/commands.h"

int main(int argc, char **argv)
{
    signal(SIGXFSZ, SIG_IGN); /* a limit on file size then reads as a full disk */
    mallopt(M_MXFAST, 0);     /* without glibc's fast bins, a JSON tree is freed a third sooner */
    return commands_run(argc, argv);
}
