/* Gradescope unpacks the zip into /autograder/source, and runs setup.sh once to make an image. For
 * each submission, it runs a copy of run_autograder in a new container. */
#include "server/autograder/archive.h"
#include "server/autograder/command_line.h"
#include "server/autograder/package.h"
#include "server/autograder/tree.h"

#define FIND_ROOT "root=${AUTOGRADER:-/autograder}\n"

static bool write_setup(const Package *package, const char *folder, Error *error)
{
    Buffer text = {0};
    buffer_printf(&text, "#!/bin/sh\n"
                         "# Gradescope runs this once, as root, to make the autograder's image.\n"
                         "set -eu\n" FIND_ROOT "\n");
    if (package->installs.count > 0) {
        buffer_printf(&text, "apt-get update\nDEBIAN_FRONTEND=noninteractive apt-get install -y");
        for (size_t i = 0; i < package->installs.count; i++) {
            buffer_printf(&text, " ");
            command_line_quote(&text, package->installs.items[i]);
        }
        buffer_printf(&text, "\n\n");
    }
    buffer_printf(&text,
                  "# Grade an empty submission, so that a fault shows now, and not to a student.\n"
                  "trial=$(mktemp -d)\n"
                  "mkdir \"$trial/submission\"\n"
                  "sh \"$root/source/grade.sh\" \"$trial/submission\" \"$trial/results.json\"\n"
                  "rm -r \"$trial\"\n");
    return tree_write_text(folder, "setup.sh", &text, error);
}

static bool write_run(const Package *package, const char *folder, Error *error)
{
    Buffer text = {0};
    buffer_printf(
        &text,
        "#!/bin/sh\n"
        "# Gradescope runs this for each submission. To try it elsewhere, set AUTOGRADER to\n"
        "# a folder that holds source/ (these files) and submission/.\n"
        "set -eu\n" FIND_ROOT "\n%s"
        "exec sh \"$root/source/grade.sh\" \"$root/submission\" "
        "\"$root/results/results.json\"\n",
        package->runs_programs
            ? "# submission_metadata.json holds earlier results, with those of hidden tests.\n"
              "chmod go-rwx \"$root\"\n"
            : "");
    return tree_write_text(folder, "run_autograder", &text, error);
}

bool package_for_gradescope(const Package *package, const char *folder, Sink zip, Error *error)
{
    return write_setup(package, folder, error) && write_run(package, folder, error) &&
           archive_zip(folder, zip, error);
}
