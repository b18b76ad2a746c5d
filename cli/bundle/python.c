/* SPDX-License-Identifier: BSD-2-Clause */
/* Python cannot write byte code into a bundle, so it would compile each module at each start. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/bundle/debian.h"
#include "cli/bundle/sources.h"
#include "cli/bundle/store.h"
#include "cli/bundle/tar.h"
#include "cli/bundle/tool.h"

#define PYTHON "python3.13"

/* From PEP 552. Without flags, the code is valid for a source of this time and size. */
struct byte_code_header {
    uint32_t magic;
    uint32_t flags;
    uint32_t source_time;
    uint32_t source_size;
};

struct timing {
    struct files *files;
    uint32_t time;
};

void python_compile(struct files *files)
{
    if (!files_find_regular(files, "/usr/bin/" PYTHON))
        return;

    FILE *sources = fdopen(temporary_file(), "w+");
    char *script = cli_data_path("bundle/byte-code.sh");

    if (sources)
        tar_write(sources, files, ".py");
    if (!sources || ferror(sources) || fseek(sources, 0, SEEK_SET) != 0 ||
        lseek(fileno(sources), 0, SEEK_SET) != 0)
        refuse_temporary_file(errno);

    struct tool tool = tool_read_from((const char *[]){script, PYTHON, NULL}, fileno(sources));
    char *problem = import_tar(
        &(struct import){.files = files, .name = "Python's byte code", .place = ""}, tool.pipe);
    bool has_ended = feof(tool.pipe);

    if (!tool_finish(&tool) && has_ended)
        cli_refuse("cannot compile Python's modules; the message above says why");
    if (problem)
        cli_refuse("%s", problem);
    fclose(sources);
    free(script);
}

/* FOLDER/__pycache__/NAME.TAG.pyc comes from FOLDER/NAME.py. */
static const struct node *source_of(const struct files *files, const char *path)
{
    const char *name = strrchr(path, '/') + 1;
    char *folder = cli_format("%.*s", (int)(name - path), path);
    char *source = cli_format("%s../%.*s.py", folder, (int)strcspn(name, "."), name);
    const struct node *node =
        has_suffix(folder, "/__pycache__/") ? files_find_regular(files, source) : NULL;

    free(source);
    free(folder);
    return node;
}

static void set_time(const char *path, struct node *node, void *context)
{
    const struct timing *timing = context;
    struct byte_code_header header;

    if (!has_suffix(path, ".pyc") || node->size < sizeof(header))
        return;

    const struct node *source = source_of(timing->files, path);

    store_read(node, 0, &header, sizeof(header));
    if (!source || header.flags != 0 || header.source_time != (uint32_t)source->time)
        return;

    struct blob code = store_read_all(node);

    header.source_time = timing->time;
    memcpy(code.bytes, &header, sizeof(header));
    node->size = 0;
    store_append(node, code.bytes, code.size);
    free(code.bytes);
}

void python_set_times(struct files *files, uint32_t time)
{
    files_visit(files->root, "", set_time, &(struct timing){files, time});
}
