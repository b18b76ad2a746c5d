/* SPDX-License-Identifier: BSD-2-Clause */
/* Loads a database into memory and runs 1,000 SELECTs on it, with Debian's SQLite. */
#include <err.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

#include <sqlite3.h>

#define SELECTS 1000
#define PEOPLE  20000
#define TOWNS   500

static void check(sqlite3 *database, int status)
{
    if (status != SQLITE_OK)
        errx(1, "%s", sqlite3_errmsg(database));
}

static void create(const char *path)
{
    sqlite3 *database;
    int status = sqlite3_open(path, &database);
    char *script = sqlite3_mprintf(
        "BEGIN;"
        "CREATE TABLE people(id INTEGER PRIMARY KEY, name TEXT, town INTEGER, balance REAL);"
        "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < %d)"
        "  INSERT INTO people SELECT i, printf('person %%x', i * 2654435761 %% 1000003),"
        "  i * 7919 %% %d, i * 104729 %% 100000 / 100.0 FROM n;"
        "CREATE INDEX people_by_town ON people(town);"
        "COMMIT;",
        PEOPLE, TOWNS);

    check(database, status);
    check(database, sqlite3_exec(database, script, NULL, NULL, NULL));
    sqlite3_free(script);
    sqlite3_close(database);
}

static sqlite3 *load(const char *path)
{
    FILE *file = fopen(path, "rb");
    struct stat status;
    sqlite3 *database;

    if (!file || fstat(fileno(file), &status) != 0)
        err(1, "cannot open %s", path);

    unsigned char *bytes = sqlite3_malloc64(status.st_size);

    if (!bytes || fread(bytes, status.st_size, 1, file) != 1)
        errx(1, "cannot read %s", path);
    fclose(file);
    if (sqlite3_open(":memory:", &database) != SQLITE_OK)
        errx(1, "out of memory");
    check(database,
          sqlite3_deserialize(database, "main", bytes, status.st_size, status.st_size,
                              SQLITE_DESERIALIZE_FREEONCLOSE | SQLITE_DESERIALIZE_READONLY));
    return database;
}

static int print_row(void *context, int count, char **values, char **names)
{
    (void)context, (void)names;
    for (int i = 0; i < count; i++)
        printf("%s%c", values[i] ? values[i] : "", i + 1 < count ? '|' : '\n');
    return 0;
}

static long long nanoseconds(void)
{
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000000000LL + now.tv_nsec;
}

static void query(const char *path)
{
    sqlite3 *database = load(path);
    long long start = nanoseconds();

    for (int i = 0; i < SELECTS; i++) {
        char *select =
            i % 2 ? sqlite3_mprintf("SELECT * FROM people WHERE id = %d", i * 37 % PEOPLE)
                  : sqlite3_mprintf(
                        "SELECT count(*), max(name), sum(balance) FROM people WHERE town = %d",
                        i / 2 % TOWNS);

        check(database, sqlite3_exec(database, select, print_row, NULL, NULL));
        sqlite3_free(select);
    }
    fprintf(stderr, "%d SELECTs in %lld ns\n", SELECTS, nanoseconds() - start);
    sqlite3_close(database);
}

int main(int argc, char **argv)
{
    if (argc == 3 && strcmp(argv[1], "create") == 0)
        create(argv[2]);
    else if (argc == 3 && strcmp(argv[1], "query") == 0)
        query(argv[2]);
    else
        errx(2, "usage: sqlite create|query DATABASE");
    return 0;
}
