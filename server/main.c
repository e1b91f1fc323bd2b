#include <signal.h>

#include "server/cli/commands.h"

int main(int argc, char **argv)
{
    signal(SIGXFSZ, SIG_IGN); /* a limit on file size then reads as a full disk */
    return commands_run(argc, argv);
}
