/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * `ledger KILLS` runs itself in an enclave again and again, and kills that at random moments. There
 * it checks its SQLite database, and then adds rows and announces each commit.
 */
#include <err.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include <sqlite3.h>

static sqlite3 *database;

/* Gives the first value of the first row, if any. */
static long query(const char *text)
{
    sqlite3_stmt *statement;

    if (sqlite3_prepare_v2(database, text, -1, &statement, NULL) != SQLITE_OK)
        errx(1, "%s: %s", text, sqlite3_errmsg(database));

    long value = sqlite3_step(statement) == SQLITE_ROW ? sqlite3_column_int64(statement, 0) : 0;

    if (sqlite3_finalize(statement) != SQLITE_OK)
        errx(1, "%s: %s", text, sqlite3_errmsg(database));
    return value;
}

static _Noreturn void keep_ledger(void)
{
    long announced;

    if (read(STDIN_FILENO, &announced, sizeof(announced)) != sizeof(announced) ||
        sqlite3_open("books/ledger.db", &database) != SQLITE_OK)
        errx(1, "cannot start");
    query("CREATE TABLE IF NOT EXISTS rows(id INTEGER PRIMARY KEY, text UNIQUE)");
    if (query("SELECT integrity_check = 'ok' FROM pragma_integrity_check") != 1)
        errx(1, "the integrity check failed");

    long rows = query("SELECT count(*) FROM rows");

    if (rows < announced || rows != query("SELECT max(id) FROM rows"))
        errx(1, "%ld rows, of %ld that were committed", rows, announced);
    query(rows % 2 ? "PRAGMA journal_mode = WAL" : "PRAGMA journal_mode = DELETE");
    query("PRAGMA synchronous = EXTRA");
    while (write(STDOUT_FILENO, &rows, sizeof(rows)) == sizeof(rows)) {
        query("INSERT INTO rows(text) VALUES (hex(randomblob(16 + abs(random() % 64))))");
        rows++;
    }
    exit(1);
}

static long run_and_kill(const char *self, long announced, int commits, int microseconds)
{
    int in[2];
    int out[2];
    int status;

    if (pipe(in) != 0 || pipe(out) != 0 || write(in[1], &announced, sizeof(announced)) < 0)
        err(1, "pipe");

    pid_t child = fork();

    if (child == 0) {
        dup2(in[0], STDIN_FILENO);
        dup2(out[1], STDOUT_FILENO);
        execlp("dorami", "dorami", "run", "--memory", "8M", "--vault", "books", self, NULL);
    }
    if (child <= 0)
        err(1, "dorami");
    close(in[0]), close(in[1]), close(out[1]);
    while (commits > 0 && read(out[0], &announced, sizeof(announced)) > 0)
        commits--;
    usleep(microseconds);
    kill(child, SIGKILL);
    while (read(out[0], &announced, sizeof(announced)) > 0)
        ;
    close(out[0]);
    if (waitpid(child, &status, 0) != child || !WIFSIGNALED(status))
        errx(1, "the enclave ended by itself");
    return announced;
}

int main(int count, char **arguments)
{
    long rows = 0;

    if (count == 1)
        keep_ledger();
    /* One in eight comes during the start, which may be a recovery. */
    for (long left = strtol(arguments[1], NULL, 10); left > 0; left--)
        rows = left % 8 ? run_and_kill(arguments[0], rows, 1 + random() % 3, random() % 20000)
                        : run_and_kill(arguments[0], rows, 0, random() % 400000);
    printf("%ld rows\n", run_and_kill(arguments[0], rows, 1, 0));
    return 0;
}
